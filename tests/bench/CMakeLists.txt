find_package(benchmark REQUIRED)

add_executable(radarcal_bench ego_bench.cpp lidar_bench.cpp pair_bench.cpp)
radarcal_compile_options(radarcal_bench)
radarcal_compile_as_one(radarcal_bench)
target_link_libraries(radarcal_bench PRIVATE
  radarcal::radarcal Eigen3::Eigen Ceres::ceres benchmark::benchmark_main)
