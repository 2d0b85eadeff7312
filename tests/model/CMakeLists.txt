radarcal_add_test(model_test SOURCES aids_test.cpp model_test.cpp)
