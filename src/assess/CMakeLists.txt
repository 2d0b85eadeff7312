target_sources(radarcal PRIVATE
  advice.cpp consistency.cpp hidden_doubts.cpp quantities.cpp rivals.cpp
  segments.cpp spectrum.cpp uncertainty.cpp
  velocity_error.cpp)
