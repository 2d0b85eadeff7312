find_package(yaml-cpp REQUIRED)
radarcal_add_test(export_test
  SOURCES covariance_test.cpp export_test.cpp frames_test.cpp workflow_test.cpp
  LIBRARIES radarcal::io $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
