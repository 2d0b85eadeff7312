radarcal_add_test(pipeline_test
  SOURCES calibrate_test.cpp findings_test.cpp trust_test.cpp vehicle_frame_test.cpp)
if(RADARCAL_BUILD_IO)
  radarcal_add_test(real_data_test SOURCES real_data_test.cpp LIBRARIES radarcal::io)
endif()
