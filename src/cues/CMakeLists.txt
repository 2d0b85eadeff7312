target_sources(radarcal PRIVATE
  alignment.cpp conventions.cpp own_yaw_rate.cpp poses.cpp turn_path.cpp)
