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

// m: the poses' sideways speed, regressed on their yaw rate. A course leaves them none.
double sideways_lever_arm(const DriveSignals& drive) {
  const Series& velocity = drive.of(velocity_of(kPoses));
  Vector2 sums(0, 1e-9);
  for (const double stamp : velocity.times_spaced_by(kWindow)) {
    const auto moving = velocity.read(stamp, kWindow);
    const auto turning = drive.of(yaw_rate_of(kPoses)).read(stamp, kWindow);
    if (!moving || !turning) continue;
    sums += turning->value.x() * Vector2(drive.pose_unit * moving->value.y(), turning->value.x());
  }
  return sums[0] / sums[1];
}

}  // namespace

std::optional<double> antenna_ahead_of_axle(const DriveSignals& drive, const Clocks& clocks) {
  constexpr double kTyreSlip = 0.1;  // m that it imitates, as one standard deviation
  constexpr double kLag = 0.04;      // s between the two yaw rates, after the fit of their clocks
  const auto* const known = std::ranges::find_if(
      kYawRates, [&](Channel one) { return one.sensor != kPoses && !drive.of(one).empty(); });
  if (known == kYawRates.end() || std::abs(sideways_lever_arm(drive)) > kShownSigmas * kTyreSlip)
    return std::nullopt;
  const std::optional<Coefficient> lever =
      first_coefficient(rows_of(drive, clocks, *known), 1e-6, kLag);
  if (!lever) return std::nullopt;
  // An antenna is seldom behind the axle, and an INS's filter can look like one that is.
  const double sigmas = lever->value > 0 ? kShownSigmas : kFaultSigmas;
  if (!(std::abs(lever->value) > sigmas * std::hypot(kTyreSlip, lever->sigma))) return std::nullopt;
  return lever->value;
}

}  // namespace radarcal
