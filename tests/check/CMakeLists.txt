radarcal_add_test(check_test
  SOURCES check_test.cpp compare_test.cpp history_test.cpp live_test.cpp monitor_test.cpp)
