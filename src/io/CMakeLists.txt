foreach(part input csv pcd radarscenes ros urdf output export report)
  add_subdirectory(${part})
endforeach()
