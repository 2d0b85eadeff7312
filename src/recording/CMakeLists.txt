target_sources(radarcal PRIVATE
  conventions.cpp mounts.cpp scan_processor.cpp scan_samples.cpp target_store.cpp track_builder.cpp)
