target_sources(radarcal_io PRIVATE joints.cpp urdf.cpp)
