pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET GLOBAL zlib)

tsunamid_sources(sources . text grid region event rupture forecast)
add_library(tsunamid_scenarios STATIC ${sources})
target_link_libraries(tsunamid_scenarios PUBLIC tsunami PkgConfig::JANSSON PkgConfig::ZLIB)
