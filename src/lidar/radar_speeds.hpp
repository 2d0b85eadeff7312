// The radars' speeds, which need no calibration. They choose where lidar odometry runs, and check
// its result.
#pragma once

#include <optional>
#include <vector>

#include "lidar/record.hpp"
#include "radarcal/recording.hpp"

namespace radarcal::lidar {

class RadarSpeeds {
 public:
  /// s by which a lidar's clock may differ from the radars', as for any trajectory.
  static constexpr double kClockReach = 60;

  explicit RadarSpeeds(const Drive& drive);

  /// s by which a lidar's stamps are ahead: zero, unless they never meet the radars'.
  double lead_of(double first_stamp) const;
  /// A long drive is followed only in the stretches that turn most.
  bool is_chosen(double time) const;
  /// m/s: the median over the radars that have a velocity then.
  std::optional<double> at(double time) const;
  /// Per pose: whether, over the second around it, no radar has the lidar's speed. That is judged
  /// at the offset of the clocks at which most poses pass.
  std::vector<bool> contradicted(const std::vector<SweepState>& states, double lead) const;

 private:
  struct Speed {
    double time = 0;
    double speed = 0;
  };

  std::vector<double> all_at(double time) const;
  void choose_stretches(const Drive& drive);

  std::vector<std::vector<Speed>> radars_;
  double first_ = 0;
  double last_ = 0;
  std::vector<bool> chosen_;  // by stretch; empty for all
};

}  // namespace radarcal::lidar
