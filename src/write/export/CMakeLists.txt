target_sources(radarcal_io PRIVATE
  covariance.cpp description.cpp earlier_export.cpp export.cpp formats.cpp joint_update.cpp
  layout.cpp origin.cpp placement.cpp rig.cpp warnings.cpp)
find_package(yaml-cpp REQUIRED)
target_link_libraries(radarcal_io PRIVATE yaml-cpp)
