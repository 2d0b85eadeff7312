find_package(yaml-cpp REQUIRED)
# Before version 0.8 the target has no namespace, which the installed package needs to find it by.
if(TARGET yaml-cpp::yaml-cpp)
  target_link_libraries(radarcal_io PRIVATE yaml-cpp::yaml-cpp)
else()
  get_target_property(yaml_library yaml-cpp LOCATION)
  target_link_libraries(radarcal_io PRIVATE $<BUILD_INTERFACE:yaml-cpp> $<INSTALL_INTERFACE:${yaml_library}>)
endif()
target_include_directories(radarcal_io SYSTEM PRIVATE ${RADARCAL_GEOGRAPHICLIB_INCLUDE_DIR})
target_link_libraries(radarcal_io PRIVATE ${RADARCAL_GEOGRAPHICLIB_LIBRARY})

foreach(part input csv lidar mounts nuscenes pcd radarscenes ros ti urdf)
  add_subdirectory(${part})
endforeach()
