pkg_check_modules(API REQUIRED IMPORTED_TARGET GLOBAL libmicrohttpd gnutls nettle libxml-2.0 libpng)

tsunamid_sources(sources . products feeds)
add_library(tsunamid_api STATIC ${sources})
target_link_libraries(tsunamid_api PUBLIC tsunamid_db PkgConfig::API)

# A folder says here what it embeds or needs besides.
file(GLOB extras CONFIGURE_DEPENDS */build.cmake)
foreach(extra IN LISTS extras)
    include(${extra})
endforeach()
