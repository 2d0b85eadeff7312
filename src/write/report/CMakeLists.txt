target_sources(radarcal_io PRIVATE
  differences.cpp drive.cpp errors.cpp estimate.cpp history.cpp lidar.cpp map.cpp markup.cpp
  overview.cpp
  page.cpp plot.cpp radars.cpp rig.cpp space.cpp tables.cpp)
