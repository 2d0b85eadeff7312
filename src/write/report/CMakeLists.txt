target_sources(radarcal_io PRIVATE
  comparison.cpp differences.cpp drive.cpp errors.cpp estimate.cpp headline.cpp history.cpp
  lidar.cpp map.cpp markup.cpp nominal.cpp overview.cpp page.cpp plot.cpp radars.cpp remarks.cpp
  rig.cpp summary.cpp tables.cpp)
