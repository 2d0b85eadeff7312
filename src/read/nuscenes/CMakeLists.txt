target_sources(radarcal_io PRIVATE nuscenes.cpp tables.cpp)
