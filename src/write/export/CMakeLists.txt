target_sources(radarcal_io PRIVATE
  export.cpp literals.cpp placement.cpp urdf_text.cpp urdf_update.cpp)
