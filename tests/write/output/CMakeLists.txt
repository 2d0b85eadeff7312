radarcal_add_test(output_test SOURCES json_test.cpp text_test.cpp
                  LIBRARIES radarcal::io nlohmann_json::nlohmann_json)
