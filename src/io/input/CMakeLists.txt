target_sources(radarcal_io PRIVATE field_names.cpp text.cpp)
