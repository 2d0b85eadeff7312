target_sources(radarcal_io PRIVATE
  ros.cpp
  container/bag_files.cpp container/codec.cpp container/followed_bag.cpp container/mcap.cpp
  container/player.cpp container/ros1_bag.cpp container/sqlite_bag.cpp container/stream.cpp
  message/built_in.cpp message/decoder.cpp message/idl_parser.cpp message/msg_parser.cpp
  content/aiding.cpp content/aiding_series.cpp content/clock.cpp content/cloud_points.cpp
  content/evidence.cpp content/lidars.cpp content/list_points.cpp
  content/motion.cpp content/radars.cpp content/scan_reader.cpp content/sensors.cpp
  content/survey.cpp content/tf_edges.cpp content/topics.cpp content/transforms.cpp
  content/yaw_rate.cpp)

find_package(ZLIB REQUIRED)
target_link_libraries(radarcal_io PRIVATE ZLIB::ZLIB)

# Links the library by its path and defines RADARCAL_ROS_<NAME> for `source`, or says what is lost.
function(radarcal_ros_library name header source lost)
  string(TOUPPER ${name} upper)
  find_path(RADARCAL_${upper}_INCLUDE_DIR ${header})
  find_library(RADARCAL_${upper}_LIBRARY ${name})
  mark_as_advanced(RADARCAL_${upper}_INCLUDE_DIR RADARCAL_${upper}_LIBRARY)
  if(NOT RADARCAL_${upper}_INCLUDE_DIR OR NOT RADARCAL_${upper}_LIBRARY)
    message(WARNING "${lost} will not be readable: install lib${name}-dev and configure again.")
    return()
  endif()
  target_include_directories(radarcal_io SYSTEM PRIVATE ${RADARCAL_${upper}_INCLUDE_DIR})
  target_link_libraries(radarcal_io PRIVATE ${RADARCAL_${upper}_LIBRARY})
  set_property(SOURCE ${source} TARGET_DIRECTORY radarcal_io
               APPEND PROPERTY COMPILE_DEFINITIONS RADARCAL_ROS_${upper})
endfunction()

radarcal_ros_library(zstd zstd.h container/codec.cpp "Bags compressed with zstd")
radarcal_ros_library(lz4 lz4frame.h container/codec.cpp "Bags compressed with lz4")
radarcal_ros_library(bz2 bzlib.h container/codec.cpp "Bags compressed with bz2")
radarcal_ros_library(sqlite3 sqlite3.h container/sqlite_bag.cpp "ROS 2 bags in .db3 files")
