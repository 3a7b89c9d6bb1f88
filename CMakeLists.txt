cmake_minimum_required(VERSION 3.22)
project(tsunamid VERSION 0.1.0 DESCRIPTION "Real-time tsunami warning daemon" LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2 -g1") # assertions stay on: they cost nothing outside the kernels
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

option(TSUNAMID_WERROR "Treat compiler warnings as errors" OFF)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    $<$<BOOL:${TSUNAMID_WERROR}>:-Werror>)
add_compile_definitions(_GNU_SOURCE TSUNAMID_VERSION="${PROJECT_VERSION}")
include_directories(${PROJECT_SOURCE_DIR})

find_package(PkgConfig REQUIRED)
include(cmake/Sources.cmake)
include(cmake/Embed.cmake)

# Each folder depends only on those before it.
add_subdirectory(solver)
add_subdirectory(scenarios)
add_subdirectory(db)
add_subdirectory(api)
add_subdirectory(daemon)

include(cmake/Install.cmake)

include(CTest)
if(BUILD_TESTING)
    add_subdirectory(tests)
endif()
