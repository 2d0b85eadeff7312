find_package(ZLIB REQUIRED)
radarcal_add_test(input_test SOURCES csv_test.cpp recording_test.cpp LIBRARIES radarcal::io ZLIB::ZLIB)
