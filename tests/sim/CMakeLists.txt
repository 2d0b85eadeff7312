radarcal_add_test(sim_test SOURCES motion_test.cpp radar_test.cpp)
