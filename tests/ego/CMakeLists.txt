radarcal_add_test(ego_test SOURCES ego_test.cpp)
