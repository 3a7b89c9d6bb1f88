# Built on request, by scripts/bench.
foreach(name bench_hump bench_leapfrog bench_machine)
    add_executable(${name} EXCLUDE_FROM_ALL ${name}.c)
    target_link_libraries(${name} PRIVATE tsunamid_test_support)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endforeach()
target_link_libraries(bench_leapfrog PRIVATE tsunamid_scenarios)
target_compile_options(bench_machine PRIVATE -march=native -ffp-contract=fast)
