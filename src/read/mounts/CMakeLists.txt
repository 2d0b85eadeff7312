target_sources(radarcal_io PRIVATE result_mounts.cpp yaml_links.cpp yaml_mounts.cpp)
