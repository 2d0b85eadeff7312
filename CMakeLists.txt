cmake_minimum_required(VERSION 3.22)
project(radarcal VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Radar mounts from an ordinary drive")

option(RADARCAL_BUILD_IO "Build the readers, the writers and the command line" ON)
option(RADARCAL_BUILD_TESTS "Build the tests" OFF)
option(RADARCAL_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/CompileOptions.cmake)
add_subdirectory(src)

if(RADARCAL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
