target_sources(radarcal PRIVATE
  echoes.cpp noise.cpp options.cpp platform.cpp radar.cpp route.cpp simulate.cpp
  simulate_recording.cpp world.cpp)
