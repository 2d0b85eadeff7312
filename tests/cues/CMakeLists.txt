radarcal_add_test(cues_test SOURCES poses_test.cpp position_grid_test.cpp scan_errors_test.cpp)
