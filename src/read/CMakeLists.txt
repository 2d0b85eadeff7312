foreach(part input csv pcd radarscenes ros urdf)
  add_subdirectory(${part})
endforeach()
