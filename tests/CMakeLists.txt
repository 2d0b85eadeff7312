find_package(GTest REQUIRED)
include(GoogleTest)

# One test program per folder: radarcal_add_test(ego_test SOURCES a.cpp LIBRARIES radarcal::io).
function(radarcal_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${ARG_SOURCES})
  radarcal_compile_options(${name})
  # Tests spend their time in the library, so optimising them only slows the build.
  target_compile_options(${name} PRIVATE -O0)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(${name} PRIVATE RADARCAL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE
    radarcal::radarcal ${ARG_LIBRARIES} GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

foreach(folder support ego recording cues sync model solve assess pipeline sim)
  add_subdirectory(${folder})
endforeach()
if(RADARCAL_BUILD_IO)
  foreach(folder io/input io/ros io/output io/report cli)
    add_subdirectory(${folder})
  endforeach()
endif()
