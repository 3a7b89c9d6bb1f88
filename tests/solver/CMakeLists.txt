tsunamid_unit_tests(tsunami)

# So that the manual's example is compiled and linted with everything else.
add_executable(example ${PROJECT_SOURCE_DIR}/docs/example.c)
target_link_libraries(example PRIVATE tsunami)
set_target_properties(example PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
