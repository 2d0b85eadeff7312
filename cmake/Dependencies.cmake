# What the core needs, and whether radarcal::io can be built. A library that serves one input format
# is optional, and is looked for in that format's folder.

function(radarcal_stop_for_missing)
  list(JOIN ARGN ", " names)
  message(FATAL_ERROR "radarcal needs these CMake packages: ${names}. "
    "${PROJECT_SOURCE_DIR}/scripts/install-dependencies.sh installs them, or names them.")
endfunction()

include(${CMAKE_CURRENT_LIST_DIR}/UnwindHint.cmake)
find_package(Threads REQUIRED)
# A parent project may have found or built these already.
if(NOT TARGET Ceres::ceres)
  find_package(Ceres 2.1)
  if(NOT TARGET Ceres::ceres)
    radarcal_stop_for_missing("Ceres 2.1 or later")
  endif()
endif()
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
endif()

set(radarcal_missing_io_packages "")
foreach(package fmt ZLIB nlohmann_json FastFloat yaml-cpp tinyxml2 date)
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND)
    list(APPEND radarcal_missing_io_packages ${package})
  endif()
endforeach()
find_package(ICU QUIET COMPONENTS uc)
if(NOT ICU_FOUND)
  list(APPEND radarcal_missing_io_packages ICU)
endif()
# Debian ships no CMake package for it. Before version 2, the library's name was Geographic.
find_path(RADARCAL_GEOGRAPHICLIB_INCLUDE_DIR GeographicLib/LocalCartesian.hpp)
find_library(RADARCAL_GEOGRAPHICLIB_LIBRARY NAMES GeographicLib Geographic)
mark_as_advanced(RADARCAL_GEOGRAPHICLIB_INCLUDE_DIR RADARCAL_GEOGRAPHICLIB_LIBRARY)
if(NOT RADARCAL_GEOGRAPHICLIB_INCLUDE_DIR OR NOT RADARCAL_GEOGRAPHICLIB_LIBRARY)
  list(APPEND radarcal_missing_io_packages GeographicLib)
endif()
