pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET GLOBAL zlib)
pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET GLOBAL lapacke)

tsunamid_sources(sources . text grid tide region event rupture coast outlook sealevel forecast hindcast)
add_library(tsunamid_scenarios STATIC ${sources})
target_link_libraries(tsunamid_scenarios PUBLIC tsunami PkgConfig::JANSSON PkgConfig::ZLIB
                      PkgConfig::LAPACKE)

# The mesher stands apart, so that the daemon does not link GDAL.
pkg_check_modules(GDAL REQUIRED IMPORTED_TARGET GLOBAL gdal)
tsunamid_sources(sources mesher)
add_library(tsunamid_mesher STATIC ${sources})
target_link_libraries(tsunamid_mesher PUBLIC tsunamid_scenarios PRIVATE PkgConfig::GDAL)
file(GLOB regions CONFIGURE_DEPENDS regions/*.json regions/*.csv regions/*.geojson)
tsunamid_embed(tsunamid_mesher mesher_builtin_files ${CMAKE_CURRENT_SOURCE_DIR}/regions ${regions})
