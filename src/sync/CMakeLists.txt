target_sources(radarcal PRIVATE clock_search.cpp instants.cpp signals.cpp)
