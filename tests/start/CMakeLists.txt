radarcal_add_test(start_test SOURCES start_test.cpp)
