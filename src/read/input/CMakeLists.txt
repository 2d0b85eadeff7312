target_sources(radarcal_io PRIVATE
  collector.cpp drives.cpp field_names.cpp input_spec.cpp inspect.cpp options.cpp overlay.cpp
  point_order.cpp read_recording.cpp replay.cpp sources.cpp temporary_file.cpp text.cpp tracks.cpp
  work_queue.cpp)
