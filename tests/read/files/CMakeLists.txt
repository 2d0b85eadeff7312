radarcal_add_test(files_test SOURCES pcd_test.cpp radarscenes_test.cpp LIBRARIES radarcal::io)
