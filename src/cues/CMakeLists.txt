target_sources(radarcal PRIVATE
  alignment.cpp conventions.cpp own_yaw_rate.cpp poses.cpp position_grid.cpp range_bias.cpp
  turn_path.cpp blocks.cpp range_rates.cpp scan_errors.cpp)
