find_package(tinyxml2 CONFIG REQUIRED)
target_link_libraries(radarcal_io PRIVATE tinyxml2::tinyxml2)
target_sources(radarcal_io PRIVATE joints.cpp urdf.cpp)
