radarcal_add_test(space_test SOURCES aid_errors_test.cpp space_test.cpp)

# It takes minutes, so it is built and run only by hand.
add_executable(space_study EXCLUDE_FROM_ALL study.cpp)
radarcal_compile_options(space_study)
target_include_directories(space_study PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(space_study PRIVATE radarcal::radarcal Eigen3::Eigen)
