# One library for each folder. tests/test_layout.py holds their includes to the same order.
pkg_check_modules(NETTLE REQUIRED IMPORTED_TARGET GLOBAL nettle)
pkg_check_modules(XML REQUIRED IMPORTED_TARGET GLOBAL libxml-2.0)
pkg_check_modules(MAPS REQUIRED IMPORTED_TARGET GLOBAL libpng geos>=3.11)
pkg_check_modules(HTTP REQUIRED IMPORTED_TARGET GLOBAL libmicrohttpd gnutls)

function(tsunamid_api_library name)
    cmake_parse_arguments(PARSE_ARGV 1 the "" "" "FOLDERS;NEEDS")
    tsunamid_sources(sources ${name} ${the_FOLDERS})
    add_library(tsunamid_${name} STATIC ${sources})
    target_link_libraries(tsunamid_${name} PUBLIC ${the_NEEDS})
endfunction()

tsunamid_api_library(common NEEDS tsunamid_scenarios PkgConfig::NETTLE)
tsunamid_api_library(feeds FOLDERS feeds/read NEEDS tsunamid_common PkgConfig::XML)
tsunamid_api_library(products NEEDS tsunamid_common PkgConfig::MAPS)
tsunamid_api_library(desk NEEDS tsunamid_feeds tsunamid_products tsunamid_db)
tsunamid_api_library(http NEEDS tsunamid_common PkgConfig::HTTP)
tsunamid_api_library(routes NEEDS tsunamid_desk tsunamid_http)

file(GLOB phrases CONFIGURE_DEPENDS products/phrases/*.txt)
tsunamid_embed(tsunamid_products phrase_files ${CMAKE_CURRENT_SOURCE_DIR}/products/phrases ${phrases})
tsunamid_embed(tsunamid_routes specification_file ${CMAKE_CURRENT_SOURCE_DIR}/routes
               ${CMAKE_CURRENT_SOURCE_DIR}/routes/openapi.json)
include(web/build.cmake)
