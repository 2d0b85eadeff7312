target_sources(radarcal PRIVATE
  calibrate.cpp check.cpp compare.cpp comparison.cpp derived_doppler.cpp diagnose.cpp fit.cpp job.cpp
  live_track.cpp misfits.cpp monitor.cpp motion.cpp screen.cpp target_map.cpp vehicle_frame.cpp)
