target_sources(radarcal PRIVATE parallel.cpp series.cpp statistics.cpp text.cpp version.cpp)
