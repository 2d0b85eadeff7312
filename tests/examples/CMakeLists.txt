add_test(NAME Examples.run_on_a_simulated_drive
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${PROJECT_BINARY_DIR})

radarcal_add_test(building_blocks_test SOURCES building_blocks_test.cpp LIBRARIES Ceres::ceres)
