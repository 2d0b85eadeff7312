find_package(tinyxml2 CONFIG REQUIRED)
target_link_libraries(radarcal_io PRIVATE tinyxml2::tinyxml2)
target_sources(radarcal_io PRIVATE
  autoware.cpp export.cpp formats.cpp joint_update.cpp placement.cpp rig.cpp urdf_text.cpp
  warnings.cpp)
find_package(yaml-cpp REQUIRED)
target_link_libraries(radarcal_io PRIVATE yaml-cpp)
