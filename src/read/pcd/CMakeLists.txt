target_sources(radarcal_io PRIVATE
  pcd.cpp pcd_file.cpp pcd_folders.cpp scan_file.cpp)

find_package(liblzf CONFIG QUIET)
if(liblzf_FOUND)
  target_link_libraries(radarcal_io PRIVATE liblzf::liblzf)
  set_source_files_properties(pcd_file.cpp TARGET_DIRECTORY radarcal_io
    PROPERTIES COMPILE_DEFINITIONS RADARCAL_HAS_LZF)
else()
  message(STATUS "radarcal: no liblzf, so binary_compressed PCD files are left out")
endif()
