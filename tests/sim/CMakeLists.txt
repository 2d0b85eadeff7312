radarcal_add_test(sim_test SOURCES effects_test.cpp motion_test.cpp radar_test.cpp)
