target_sources(radarcal PRIVATE
  batch.cpp pair.cpp search.cpp solution.cpp starts.cpp travel.cpp vehicle.cpp)
