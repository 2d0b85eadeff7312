target_sources(radarcal_io PRIVATE ti.cpp)
