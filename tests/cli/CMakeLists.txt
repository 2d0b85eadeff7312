radarcal_add_test(cli_test
  SOURCES commands_test.cpp config_test.cpp cures_test.cpp frames_test.cpp history_test.cpp
          outputs_test.cpp round_trip_test.cpp usage_test.cpp
  LIBRARIES radarcal_commands nlohmann_json::nlohmann_json)
add_dependencies(cli_test radarcal_cli)
target_compile_definitions(cli_test PRIVATE RADARCAL_PROGRAM="$<TARGET_FILE:radarcal_cli>")
