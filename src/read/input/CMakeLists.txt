target_sources(radarcal_io PRIVATE
  chunks.cpp collector.cpp detection_fields.cpp drives.cpp field_names.cpp file_bytes.cpp file_stamps.cpp glimpse.cpp
  input_spec.cpp inspect.cpp options.cpp overlay.cpp
  point_order.cpp read_recording.cpp replay.cpp scan_checks.cpp source_tracks.cpp
  sources.cpp temporary_file.cpp text.cpp
  time_units.cpp tracks.cpp transform_tree.cpp)
