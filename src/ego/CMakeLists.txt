target_sources(radarcal PRIVATE
  consensus.cpp ego_velocity.cpp noise.cpp rays.cpp refine.cpp scan_solver.cpp tracker.cpp)
