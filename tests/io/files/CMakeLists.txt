find_package(yaml-cpp REQUIRED)
radarcal_add_test(files_test SOURCES export_test.cpp pcd_test.cpp radarscenes_test.cpp
  LIBRARIES radarcal::io $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
