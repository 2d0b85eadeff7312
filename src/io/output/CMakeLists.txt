target_sources(radarcal_io PRIVATE write_file.cpp)
