pkg_check_modules(DAEMON REQUIRED IMPORTED_TARGET GLOBAL libuv libcurl inih libsystemd)

tsunamid_sources(sources . poll notify launch)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(tsunamid_daemon STATIC ${sources})
target_link_libraries(tsunamid_daemon PUBLIC tsunamid_routes PkgConfig::DAEMON)

add_executable(tsunamid main.c)
target_link_libraries(tsunamid PRIVATE tsunamid_daemon)

# Only tsunamictl links the mesher, and with it GDAL.
tsunamid_sources(commands ctl)
add_executable(tsunamictl ${commands})
target_link_libraries(tsunamictl PRIVATE tsunamid_daemon $<TARGET_NAME_IF_EXISTS:tsunamid_mesher>)

# And only it links MPI, if that is there.
option(TSUNAMID_MPI "Let MPI ranks share a run, if Open MPI is installed" ON)
if(TSUNAMID_MPI)
    pkg_check_modules(MPI IMPORTED_TARGET ompi-c)
endif()
if(TSUNAMID_MPI AND MPI_FOUND)
    set_source_files_properties(ctl/mpi.c PROPERTIES COMPILE_DEFINITIONS TSUNAMID_MPI)
    target_link_libraries(tsunamictl PRIVATE PkgConfig::MPI)
endif()
