pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

tsunamid_sources(support support)
add_library(tsunamid_test_support STATIC ${support})
target_link_libraries(tsunamid_test_support PUBLIC tsunami PkgConfig::CMOCKA)

# tsunamid_unit_tests(library...) makes one cmocka program of each test_*.c in the calling folder.
# A program that exits with 77 lacks the shared data and is reported as skipped.
function(tsunamid_unit_tests)
    file(GLOB sources CONFIGURE_DEPENDS test_*.c)
    foreach(source IN LISTS sources)
        get_filename_component(name ${source} NAME_WE)
        add_executable(${name} ${source})
        target_link_libraries(${name} PRIVATE ${ARGN} tsunamid_test_support)
        set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
        add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
        set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
    endforeach()
endfunction()

file(GLOB_RECURSE lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(REMOVE_ITEM lists CMakeLists.txt)
foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
