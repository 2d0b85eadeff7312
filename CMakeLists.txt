cmake_minimum_required(VERSION 3.22)
project(radarcal VERSION 2.0.0 LANGUAGES C CXX
        DESCRIPTION "Radar mounts from an ordinary drive")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(CMakeDependentOption)
include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

# Inside another project, the readers are offered only if their libraries are there.
if(PROJECT_IS_TOP_LEVEL OR NOT radarcal_missing_io_packages)
  set(io_by_default ON)
else()
  set(io_by_default OFF)
endif()

option(RADARCAL_BUILD_IO "Build radarcal::io, the readers and writers" ${io_by_default})
cmake_dependent_option(RADARCAL_BUILD_CLI "Build the command line"
  ${PROJECT_IS_TOP_LEVEL} RADARCAL_BUILD_IO OFF)
cmake_dependent_option(RADARCAL_BUILD_PYTHON "Build the Python package" OFF RADARCAL_BUILD_IO OFF)
option(RADARCAL_BUILD_TESTS "Build the tests and the examples" OFF)
option(RADARCAL_BUILD_BENCHMARKS "Build the benchmarks and the experiments" OFF)
option(RADARCAL_BUILD_FUZZERS "Build the libFuzzer targets; needs Clang" OFF)
option(RADARCAL_UNITY_BUILD "Compile each folder as one file, which is quicker" ON)
option(RADARCAL_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(RADARCAL_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
set(RADARCAL_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(RADARCAL_BUILD_IO AND radarcal_missing_io_packages)
  radarcal_stop_for_missing(${radarcal_missing_io_packages})
endif()

include(cmake/CompileOptions.cmake)
include(cmake/UnityBuild.cmake)
add_subdirectory(src)

if(RADARCAL_BUILD_IO AND RADARCAL_BUILD_TESTS)
  add_subdirectory(examples)
elseif(RADARCAL_BUILD_IO AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(examples EXCLUDE_FROM_ALL)
endif()

if(RADARCAL_INSTALL)
  include(cmake/Install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/DebianPackage.cmake)
  endif()
endif()

if(RADARCAL_BUILD_TESTS OR RADARCAL_BUILD_BENCHMARKS OR RADARCAL_BUILD_FUZZERS)
  enable_testing()
  add_subdirectory(tests)
endif()
