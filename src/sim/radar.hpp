// One radar on the moving platform: when it scans, where it is, and what it reports.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "radarcal/simulate.hpp"
#include "sim/distortion.hpp"
#include "sim/echoes.hpp"
#include "sim/platform.hpp"
#include "sim/viewpoint.hpp"
#include "support/random.hpp"

namespace radarcal::sim {

class Radar {
 public:
  Radar(const SimulateOptions& options, const SimulatedRadar& radar);

  /// s from the start, on the true clock.
  [[nodiscard]] double next_time() const { return next_time_; }
  /// Takes the scan that is due at next_time(), when the platform's motion is `output.motion`.
  void take_scan(Platform& platform, SimulatedScan& output);

 private:
  void schedule_next();
  [[nodiscard]] TrueMotion of_trailer(TrueMotion motion) const;
  void tow_trailer(Platform& platform);
  [[nodiscard]] Viewpoint viewpoint(const TrueMotion& motion) const;
  EgoVelocity measure_velocity(double stamp, const Vector3& apparent_velocity);
  void measure_echo(const Reading& reading, const Vector3& slow_error, Scan& scan);
  void accumulate(const Viewpoint& view, Scan& scan);

  SimulatedRadar radar_;
  double start_time_;
  bool detections_;
  // Streams of their own, so that a change to one kind of noise leaves the others as they were.
  std::uint64_t seed_;
  std::uint64_t drift_seed_;
  Random clock_noise_;
  Random velocity_noise_;
  Random detection_noise_;
  EchoSource echoes_;
  Distortion distortion_;
  std::deque<std::vector<Reading>> earlier_scans_;  ///< in the world
  std::int64_t ticks_ = 0;
  double next_time_ = 0;
  double towed_until_ = 0;  ///< s
  double hitch_angle_ = 0;  ///< rad from the vehicle's heading to the trailer's, at that time
};

}  // namespace radarcal::sim
