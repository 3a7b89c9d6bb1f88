find_package(OpenMP REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(NETCDF REQUIRED IMPORTED_TARGET GLOBAL netcdf)

tsunamid_sources(sources . mesh source scheme engine observe)
add_library(tsunami STATIC ${sources})
target_compile_options(tsunami PRIVATE -fno-math-errno)
target_link_libraries(tsunami PUBLIC OpenMP::OpenMP_C Threads::Threads PkgConfig::NETCDF m)
