target_sources(radarcal_io PRIVATE ../input/transform_tree.cpp)
