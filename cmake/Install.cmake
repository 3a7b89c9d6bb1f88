# What `cmake --install` and `cpack` put in place. The dashboard and the built-in regions are
# compiled into the programs.
include(GNUInstallDirs)

install(TARGETS tsunamid tsunamictl)
install(DIRECTORY scenarios/regions scenarios/events DESTINATION ${CMAKE_INSTALL_DATADIR}/tsunamid)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN man EXCLUDE)
install(FILES systemd/tsunamid.sysusers DESTINATION lib/sysusers.d RENAME tsunamid.conf)
install(CODE "
    set(SOURCE \"${PROJECT_SOURCE_DIR}\")
    set(STAGE \"${PROJECT_BINARY_DIR}/staged\")
    set(VERSION ${PROJECT_VERSION})
    set(DAEMON \"$<TARGET_FILE:tsunamid>\")
    set(CONTROL \"$<TARGET_FILE:tsunamictl>\")
    set(BINDIR \"${CMAKE_INSTALL_BINDIR}\")
    set(MANDIR \"${CMAKE_INSTALL_MANDIR}\")
    set(DATADIR \"${CMAKE_INSTALL_DATADIR}\")")
install(SCRIPT cmake/InstallService.cmake)

# The library: tsunami.h, and every header that it leads to.
install(TARGETS tsunami)
set(unread solver/tsunami.h)
set(headers "")
while(unread)
    list(POP_FRONT unread header)
    if(NOT header IN_LIST headers)
        list(APPEND headers ${header})
        get_filename_component(folder ${header} DIRECTORY)
        install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tsunami/${folder})
        file(STRINGS ${header} includes REGEX "^#include \"")
        list(TRANSFORM includes REPLACE "^#include \"([^\"]+)\".*" "\\1")
        list(APPEND unread ${includes})
    endif()
endwhile()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/tsunami.pc.in tsunami.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/tsunami.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_CONTACT "The tsunamid developers" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "Takes an earthquake over HTTP or from a seismic feed, solves the shallow-water
equations on coastal meshes, and serves arrival times, heights and flooding.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "ca-certificates, ferret-datasets, gmsh, procps, systemd | systemd-sysusers, tzdata")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/debian/*)
include(CPack)
