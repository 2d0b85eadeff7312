add_test(NAME Examples.run_on_a_simulated_drive
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${PROJECT_BINARY_DIR})
