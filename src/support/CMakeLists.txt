target_sources(radarcal PRIVATE parallel.cpp statistics.cpp version.cpp)
