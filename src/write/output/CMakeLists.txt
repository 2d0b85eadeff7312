target_link_libraries(radarcal_io PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_sources(radarcal_io PRIVATE
  escape.cpp output_file.cpp read_result.cpp tables.cpp write_json.cpp)
