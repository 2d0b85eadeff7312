radarcal_add_test(assess_test SOURCES covariance_test.cpp faults_test.cpp)
