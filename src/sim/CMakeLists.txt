target_sources(radarcal PRIVATE
  aiding.cpp distortion.cpp echoes.cpp noise.cpp options.cpp platform.cpp radar.cpp roadside.cpp route.cpp simulate.cpp
  simulate_recording.cpp world.cpp)
