if(RADARCAL_BUILD_CLI)
  radarcal_add_test(lidar_test SOURCES drives_test.cpp files_test.cpp
    LIBRARIES radarcal_commands)
  add_dependencies(lidar_test radarcal_cli)
  target_compile_definitions(lidar_test PRIVATE RADARCAL_PROGRAM="$<TARGET_FILE:radarcal_cli>")
endif()

# The seeded figures of docs/lidar.md. They take minutes, so they are built and run only by hand.
add_executable(lidar_study EXCLUDE_FROM_ALL study.cpp)
radarcal_compile_options(lidar_study)
target_compile_options(lidar_study PRIVATE -O0)
target_include_directories(lidar_study PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(lidar_study PRIVATE radarcal::radarcal Eigen3::Eigen)
