#include "assess/velocity_error.hpp"

#include <cmath>

#include "support/angles.hpp"
#include "support/plane.hpp"
#include "sync/instants.hpp"

namespace radarcal {

std::optional<double> mean_velocity_error(const std::vector<RadarCalibration>& radars,
                                          std::size_t reference, const Signals& drives,
                                          const std::vector<Clocks>& clocks) {
  double sum = 0;
  double count = 0;
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    const Quantity& theta_t = radars[radar].theta_t;
    const Quantity& theta_ba = radars[radar].theta_ba;
    if (radar == reference || !theta_t || !theta_ba) continue;
    const Vector2 axis_in_reference = unit_vector(theta_t->value - kPi / 2);
    const Vector2 axis_in_radar = rotated(axis_in_reference, theta_ba->value);
    for (std::size_t d = 0; d < drives.size(); ++d) {
      for (const Sample& sample : drives[d].velocities[reference].samples()) {
        if (sample.xy().norm() < kLeastSpeed) continue;
        const std::optional<Reading> other = drives[d].velocities[radar].read(
            clocks[d].of_radar(radar).stamp_of(clocks[d].of_radar(reference).time_of(sample.time)));
        if (!other) continue;
        sum += std::abs(axis_in_radar.dot(other->xy()) - axis_in_reference.dot(sample.xy()));
        ++count;
      }
    }
  }
  return count > 0 ? std::optional(sum / count) : std::nullopt;
}

}  // namespace radarcal
