radarcal_add_test(support_test SOURCES arrowhead_test.cpp support_test.cpp)
