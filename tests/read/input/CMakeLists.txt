find_package(ZLIB REQUIRED)
radarcal_add_test(input_test SOURCES aiding_test.cpp column_table_test.cpp csv_test.cpp formats_test.cpp ins_test.cpp nuscenes_test.cpp recording_test.cpp LIBRARIES radarcal::io ZLIB::ZLIB)
