radarcal_add_test(report_test SOURCES browser_test.cpp report_test.cpp summary_test.cpp
                  LIBRARIES radarcal::io nlohmann_json::nlohmann_json)
