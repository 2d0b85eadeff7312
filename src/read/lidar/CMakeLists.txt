target_sources(radarcal_io PRIVATE bag_clouds.cpp cloud_columns.cpp file_clouds.cpp lidar.cpp)
