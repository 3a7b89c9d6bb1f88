pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET GLOBAL sqlite3)
pkg_check_modules(LZ4 REQUIRED IMPORTED_TARGET GLOBAL liblz4)

tsunamid_sources(sources .)
add_library(tsunamid_db STATIC ${sources})
target_link_libraries(tsunamid_db PUBLIC tsunamid_scenarios PkgConfig::SQLITE PkgConfig::LZ4)

file(GLOB schema CONFIGURE_DEPENDS schema/*.sql)
tsunamid_embed(tsunamid_db db_schema_files ${CMAKE_CURRENT_SOURCE_DIR}/schema ${schema})
