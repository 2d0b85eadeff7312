target_sources(radarcal PRIVATE elimination.cpp model.cpp noise.cpp)
