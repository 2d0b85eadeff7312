if(NOT RADARCAL_BUILD_IO)
  return()
endif()

add_executable(experiments
  main.cpp page.cpp paper.cpp standing.cpp drives.cpp knocks.cpp recordings.cpp excerpts.cpp
  errors.cpp fortnights.cpp)
radarcal_compile_options(experiments)
radarcal_compile_as_one(experiments)
# The time is spent in the library, so optimising this only slows the build.
target_compile_options(experiments PRIVATE -O0)
target_compile_definitions(experiments PRIVATE RADARCAL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(experiments PRIVATE radarcal::io Eigen3::Eigen fmt::fmt)

add_test(NAME experiments.quick COMMAND experiments --quick)
