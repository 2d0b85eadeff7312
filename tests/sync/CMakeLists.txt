radarcal_add_test(sync_test SOURCES clock_test.cpp trajectory_test.cpp)
