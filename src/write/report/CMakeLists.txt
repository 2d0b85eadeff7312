target_sources(radarcal_io PRIVATE
  drive.cpp estimate.cpp map.cpp markup.cpp overview.cpp page.cpp plot.cpp radars.cpp rig.cpp)
