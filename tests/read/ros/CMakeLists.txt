# The fixtures use every codec and container.
if(RADARCAL_ZSTD_LIBRARY AND RADARCAL_LZ4_LIBRARY AND RADARCAL_BZ2_LIBRARY
   AND RADARCAL_SQLITE3_LIBRARY)
  radarcal_add_test(ros_test SOURCES aids_test.cpp containers_test.cpp content_test.cpp sensors_test.cpp
    LIBRARIES radarcal::io ${RADARCAL_SQLITE3_LIBRARY})
else()
  message(WARNING "The tests of ROS bags are left out, since a library that they need is missing.")
endif()
