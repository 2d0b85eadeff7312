function(radarcal_add_library target public_name)
  add_library(${target})
  add_library(radarcal::${public_name} ALIAS ${target})
  radarcal_compile_options(${target})
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${public_name}
    # Static and shared builds then compile alike, and share a compiler cache.
    DEFINE_SYMBOL ""
    VERSION ${PROJECT_VERSION}
    # Structs gain fields in minor releases, which keeps the source compatible but not the binary.
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  if(NOT PROJECT_IS_TOP_LEVEL AND NOT RADARCAL_INSTALL)
    # A parent project compiles only what it links.
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endfunction()

radarcal_add_library(radarcal radarcal)
target_compile_features(radarcal PUBLIC cxx_std_17)
target_include_directories(radarcal PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_definitions(radarcal PRIVATE RADARCAL_VERSION="${PROJECT_VERSION}")
target_link_libraries(radarcal PRIVATE Eigen3::Eigen Ceres::ceres Threads::Threads)
foreach(stage support ego recording cues sync model start solve refine assess lidar explain pipeline
    check sim)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${stage}/*.cpp)
  target_sources(radarcal PRIVATE ${sources})
endforeach()

radarcal_compile_by_folder(radarcal)

if(RADARCAL_BUILD_IO)
  radarcal_add_library(radarcal_io io)
  target_link_libraries(radarcal_io PUBLIC radarcal PRIVATE Eigen3::Eigen fmt::fmt Threads::Threads)
  add_subdirectory(read)
  add_subdirectory(write)
  add_subdirectory(workflow)
  radarcal_compile_by_folder(radarcal_io)
  # Before fmt 9, format.h cannot follow a file of the same unit that has used core.h alone.
  if(fmt_VERSION VERSION_LESS 9)
    set_target_properties(radarcal_io PROPERTIES
      UNITY_BUILD_CODE_BEFORE_INCLUDE "#include <fmt/format.h>")
  endif()
endif()
if(RADARCAL_BUILD_CLI)
  add_subdirectory(cli)
endif()
if(RADARCAL_BUILD_PYTHON)
  add_subdirectory(python)
endif()
