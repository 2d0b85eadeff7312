target_sources(radarcal PRIVATE
  bodies.cpp consensus.cpp ego_velocity.cpp kernels.cpp noise.cpp rays.cpp refine.cpp
  scan_solver.cpp sector.cpp tracker.cpp)
