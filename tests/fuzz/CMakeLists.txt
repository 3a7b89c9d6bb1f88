# Each fuzz_NAME.c is a libFuzzer target, seeded from seeds/NAME; scripts/fuzz builds and runs them.
# An ordinary build links replay.c in libFuzzer's place and makes each a test.
option(TSUNAMID_FUZZ "Link the fuzz targets with libFuzzer (needs clang)" OFF)

add_library(tsunamid_fuzz_support OBJECT fuzz.c $<$<NOT:$<BOOL:${TSUNAMID_FUZZ}>>:replay.c>)
target_link_libraries(tsunamid_fuzz_support PUBLIC tsunamid_scenarios)

# No target runs the solver, whose kernels are slow to compile with sanitizers.
foreach(isa baseline avx2 avx512)
    if(TSUNAMID_FUZZ AND TARGET kernels_${isa})
        target_compile_options(kernels_${isa} PRIVATE -fno-sanitize=all)
    endif()
endforeach()

set(needs_event tsunamid_http)
set(needs_message tsunamid_desk)
set(needs_finite_fault tsunamid_desk)
set(needs_sea_level tsunamid_feeds)
set(needs_setup tsunamid_mesher tsunamid_daemon)

file(GLOB sources CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS sources)
    get_filename_component(target ${source} NAME_WE)
    string(REGEX REPLACE "^fuzz_" "" name ${target})
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE tsunamid_fuzz_support ${needs_${name}})
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    if(TSUNAMID_FUZZ)
        target_link_options(${target} PRIVATE -fsanitize=fuzzer)
    else()
        file(GLOB seeds CONFIGURE_DEPENDS seeds/${name}/*)
        add_test(NAME ${target} COMMAND ${target} ${seeds})
    endif()
endforeach()
