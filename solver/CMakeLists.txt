find_package(OpenMP REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(NETCDF REQUIRED IMPORTED_TARGET GLOBAL netcdf hdf5)

tsunamid_sources(sources . mesh source scheme engine observe linear ranks)
add_library(tsunami STATIC ${sources})
target_compile_options(tsunami PRIVATE -fno-math-errno)
target_link_libraries(tsunami PUBLIC OpenMP::OpenMP_C Threads::Threads PkgConfig::NETCDF m)

# The source's sums choose their vectors at load, before the thread sanitizer is ready for that,
# and under it would take most of every test. Only one thread ever sees them.
file(GLOB sums source/*.c)
set_source_files_properties(${sums} PROPERTIES COMPILE_OPTIONS
                            "$<$<CONFIG:Threads>:-O2;-fno-sanitize=all>")

# The kernels are compiled once for each instruction set, and chosen when a run starts.
# They may fuse multiplies and adds, but never take -ffast-math, which would hide NaN.
function(tsunamid_kernels isa)
    add_library(kernels_${isa} OBJECT engine/kernel/kernels.c linear/kernel/leapfrog.c)
    target_compile_definitions(kernels_${isa} PRIVATE KERNELS=kernels_${isa} LEAPFROG=leapfrog_${isa})
    target_compile_options(kernels_${isa} PRIVATE -fno-math-errno -ffp-contract=fast ${ARGN})
    target_sources(tsunami PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
endfunction()

tsunamid_kernels(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    tsunamid_kernels(avx2 -mavx2 -mfma -mf16c)
    tsunamid_kernels(avx512 -mavx512f -mavx512dq -mavx512vl -mfma -mtune=skylake-avx512)
    # Sanitizers slow a kernel fifteenfold. They watch the baseline, which is the same source, and
    # which test_every_path runs.
    foreach(isa avx2 avx512)
        target_compile_options(kernels_${isa} PRIVATE
                               "$<$<CONFIG:Sanitize,Threads>:-O2;-fno-sanitize=all>")
    endforeach()
endif()
