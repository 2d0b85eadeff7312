#include "assess/velocity_error.hpp"

#include <cmath>

#include "support/angles.hpp"
#include "sync/instants.hpp"

namespace radarcal {

std::optional<double> mean_velocity_error(const std::vector<RadarCalibration>& radars,
                                          std::size_t reference,
                                          const std::vector<DriveSignals>& drives,
                                          const std::vector<Clocks>& clocks) {
  double sum = 0;
  double count = 0;
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    const Quantity& theta_t = radars[radar].theta_t;
    const Quantity& theta_ba = radars[radar].theta_ba;
    if (radar == reference || !theta_t || !theta_ba) continue;
    const Vec2 axis_in_reference = turn(theta_t->value - kPi / 2);
    const Vec2 axis_in_radar = axis_in_reference * turn(theta_ba->value);
    for (std::size_t d = 0; d < drives.size(); ++d) {
      const double shift = clocks[d].offsets[reference] - clocks[d].offsets[radar];
      for (const Sample& sample : drives[d].velocities[reference].samples()) {
        if (length(sample.value) < kLeastSpeed) continue;
        const std::optional<Reading> other = drives[d].velocities[radar].read(sample.time + shift);
        if (!other) continue;
        sum += std::abs(dot(axis_in_radar, other->value) - dot(axis_in_reference, sample.value));
        ++count;
      }
    }
  }
  return count > 0 ? std::optional(sum / count) : std::nullopt;
}

}  // namespace radarcal
