pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET GLOBAL geos>=3.11)
target_link_libraries(tsunamid_api PUBLIC PkgConfig::GEOS)
