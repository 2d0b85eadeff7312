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
  find_package(Ceres 2.0)
  if(NOT TARGET Ceres::ceres)
    radarcal_stop_for_missing("Ceres 2.0 or later")
  endif()
endif()
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
endif()

set(radarcal_missing_io_packages "")
foreach(package fmt ZLIB nlohmann_json yaml-cpp)
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND)
    list(APPEND radarcal_missing_io_packages ${package})
  endif()
endforeach()
find_package(ICU QUIET COMPONENTS uc)
if(NOT ICU_FOUND)
  list(APPEND radarcal_missing_io_packages ICU)
endif()

# Sets RADARCAL_<NAME>_INCLUDE_DIR and RADARCAL_<NAME>_LIBRARY, for a library of which Debian 12 or
# Ubuntu 22.04 ships no CMake package. Further arguments are its older names.
function(radarcal_require_library name header)
  string(TOUPPER RADARCAL_${name} prefix)
  find_path(${prefix}_INCLUDE_DIR ${header})
  find_library(${prefix}_LIBRARY NAMES ${name} ${ARGN} NAMES_PER_DIR)
  mark_as_advanced(${prefix}_INCLUDE_DIR ${prefix}_LIBRARY)
  if(NOT ${prefix}_INCLUDE_DIR OR NOT ${prefix}_LIBRARY)
    set(radarcal_missing_io_packages ${radarcal_missing_io_packages} ${name} PARENT_SCOPE)
  endif()
endfunction()

radarcal_require_library(GeographicLib GeographicLib/LocalCartesian.hpp Geographic)
radarcal_require_library(tinyxml2 tinyxml2.h)
