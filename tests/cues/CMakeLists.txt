radarcal_add_test(cues_test SOURCES findings_test.cpp scan_errors_test.cpp)
