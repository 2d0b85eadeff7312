radarcal_add_test(solve_test SOURCES solve_test.cpp)
