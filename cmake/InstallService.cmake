# Runs while installing, when the prefix is final: the unit, the configuration and the man pages
# name paths under it. Install.cmake sets the variables in capitals.
cmake_policy(VERSION 3.22)
include(${CMAKE_CURRENT_LIST_DIR}/ManPages.cmake)

get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/." ABSOLUTE)
set(etc "${prefix}/etc")
if(prefix STREQUAL "/usr")
    set(etc /etc)
endif()
foreach(folder BINDIR MANDIR DATADIR)
    get_filename_component(${folder} "${${folder}}" ABSOLUTE BASE_DIR "${prefix}")
endforeach()

# Files are written for the prefix /usr. Gives the path of a copy for this one.
function(relocate out source)
    file(READ ${source} text)
    string(REPLACE "/etc/tsunamid" "${etc}/tsunamid" text "${text}")
    string(REPLACE "/usr/bin/" "${BINDIR}/" text "${text}")
    string(REPLACE "/usr/share/" "${DATADIR}/" text "${text}")
    string(CONFIGURE "${text}" text @ONLY)
    get_filename_component(name ${source} NAME)
    string(REGEX REPLACE "\\.in$" "" name ${name})
    file(WRITE ${STAGE}/${name} "${text}")
    set(${out} ${STAGE}/${name} PARENT_SCOPE)
endfunction()

relocate(unit ${SOURCE}/systemd/tsunamid.service)
file(INSTALL ${unit} DESTINATION "${prefix}/lib/systemd/system")

relocate(configuration ${SOURCE}/systemd/tsunamid.conf)
if(EXISTS "$ENV{DESTDIR}${etc}/tsunamid/tsunamid.conf")
    message(STATUS "Keeping: $ENV{DESTDIR}${etc}/tsunamid/tsunamid.conf")
else()
    file(INSTALL ${configuration} DESTINATION "${etc}/tsunamid")
endif()

describe_programs(${DAEMON} ${CONTROL} ${configuration})
foreach(name tsunamictl.1 tsunamid.conf.5 tsunamid.8)
    relocate(page ${SOURCE}/docs/man/${name}.in)
    execute_process(COMMAND gzip -9nf ${page} COMMAND_ERROR_IS_FATAL ANY)
    string(REGEX MATCH "[0-9]$" section ${name})
    file(INSTALL ${page}.gz DESTINATION "${MANDIR}/man${section}")
endforeach()
