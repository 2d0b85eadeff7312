# Part of radarcal's build, and also a project by itself that uses an installed radarcal.
cmake_minimum_required(VERSION 3.22)
project(radarcal_examples LANGUAGES CXX)

if(NOT TARGET radarcal::io)
  find_package(radarcal 2.0 REQUIRED COMPONENTS io)
endif()
find_package(Threads REQUIRED)
if(NOT TARGET Ceres::ceres)
  find_package(Ceres REQUIRED)  # which brings Eigen
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

foreach(example 01_ego_velocity 02_calibrate 03_compare 04_monitor 05_eigen 06_ceres 07_pair)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE radarcal::io Threads::Threads)
  target_compile_options(${example} PRIVATE
    -Wall -Wextra $<$<BOOL:${RADARCAL_WARNINGS_AS_ERRORS}>:-Werror>)
endforeach()
target_link_libraries(05_eigen PRIVATE Eigen3::Eigen)
target_link_libraries(06_ceres PRIVATE Ceres::ceres)
