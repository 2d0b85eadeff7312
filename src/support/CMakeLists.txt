target_sources(radarcal PRIVATE parallel.cpp rotation.cpp series.cpp statistics.cpp text.cpp version.cpp)
