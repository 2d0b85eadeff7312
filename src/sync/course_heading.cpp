// A point l ahead of the axle travels at asin(l w / v) to the platform's heading. So the rate of
// its course exceeds the yaw rate w by l d(w / v) / dt, which is regressed beside a lag and a
// scale.
#include "sync/course_heading.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/false_alarm.hpp"
#include "support/regression.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

// The regressors, l's first, and then the excess. A course's noise falls with the speed, so all are
// multiplied by that.
std::vector<Vector> rows_of(const DriveSignals& drive, const Clocks& clocks, Channel known) {
  std::vector<Vector> rows;
  const Series& course = drive.of(yaw_rate_of(kPoses));
  for (const double stamp : course.times_spaced_by(kWindow)) {
    const double time = clocks.of(kPoses).time_of(stamp);
    const auto turning = course.read(stamp, kWindow);
    const auto moving = drive.of(velocity_of(kPoses)).read(stamp, kWindow);
    const auto yawing = drive.of(known).read(clocks.of(known.sensor).stamp_of(time), kWindow);
    if (!turning || !moving || !yawing) continue;
    const double speed = drive.pose_unit * moving->value.norm();
    if (speed < 4 * kLeastSpeed) continue;
    const double growth = moving->value.dot(moving->rate) / moving->value.squaredNorm();
    const double w = yawing->value.x();
    const double w_rate = yawing->rate.x();
    rows.emplace_back(6) << w_rate - w * growth, speed * w_rate, speed * w, speed, speed * speed,
        speed * (turning->value.x() - w);
  }
  return rows;
}

}  // namespace

std::optional<double> antenna_ahead_of_axle(const DriveSignals& drive, const Clocks& clocks) {
  // Tyre slip and a radar's latency imitate up to this.
  constexpr double kShortestLever = 0.3;  // m
  const auto* const known = std::ranges::find_if(
      kYawRates, [&](Channel one) { return one.sensor != kPoses && !drive.of(one).empty(); });
  if (known == kYawRates.end()) return std::nullopt;
  const std::optional<Coefficient> lever = first_coefficient(rows_of(drive, clocks, *known), 1e-6);
  if (!lever) return std::nullopt;
  // An antenna is seldom behind the axle, and an INS's filter can look like one that is.
  const double sigmas = lever->value > 0 ? kShownSigmas : kFaultSigmas;
  if (!(std::abs(lever->value) > kShortestLever + sigmas * lever->sigma)) return std::nullopt;
  return lever->value;
}

}  // namespace radarcal
