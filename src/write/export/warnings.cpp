#include "write/export/warnings.hpp"

#include <fmt/core.h>

#include <cmath>

#include "check/reframe.hpp"
#include "read/input/text.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

/// m and rad. No bracket is that far from its drawing: the two frames differ.
constexpr double kFarMove = 0.5;
constexpr double kFarTurn = radians(5);
/// m or rad. Less is the rounding of a file that was exported before.
constexpr double kLeastChange = 1e-6;

bool rotation_is_within_interval(const Rotation& rotation, const Matrix3& old) {
  const Eigen::AngleAxisd change(matrix_of(rotation) * old.transpose());
  const Vector3 about_axes = change.angle() * change.axis();
  return change.angle() > kLeastChange &&
         (about_axes.array().abs() <= Vector3(rotation.half_widths.data()).array()).all();
}

}  // namespace

double turn_between(const Transform& one, const Transform& other) {
  return Eigen::AngleAxisd(one.linear() * other.linear().transpose()).angle();
}

void warn_of_changes(const Placement& radar, const Transform& old, const Transform& target,
                     const PoseFlags& known, const std::string& source,
                     std::vector<std::string>& warnings) {
  const Matrix3 old_rotation = old.linear() * radar.boresight_from_driver.transpose();
  Vector6 before;
  before << old.translation(), rpy_of(old_rotation);
  Vector6 change = Vector6::Zero();
  std::vector<std::string> within_interval;
  bool has_position = false;
  for (Index i = 0; i < change.size(); ++i) {
    const Quantity& now = radar.taken[i];
    if (!now || !known[i]) continue;
    change[i] = i < kRoll ? now->value - before[i] : wrap_angle(now->value - before[i]);
    const double was = now->value - change[i];
    if (std::abs(change[i]) < kLeastChange || was < now->low || was > now->high) continue;
    within_interval.emplace_back(kPoseNames[i]);
    has_position = has_position || i < kRoll;
  }
  if (radar.rotation && !radar.taken[kYaw] && known.tail<3>().all() &&
      rotation_is_within_interval(*radar.rotation, old_rotation)) {
    within_interval.emplace_back("rotation");
  }
  if (const double moved = change.head<3>().norm(); moved > kFarMove) {
    warnings.push_back(fmt::format(
        "This moves radar '{}' by {:.2f} m from where {} has it. The two may count from different "
        "origins: --axle-at serves a base_link that is not on the rear axle, and --only rotation "
        "keeps your positions.",
        printable(radar.name), moved, source));
  }
  const double turned = known.tail<3>().all() ? turn_between(old, target) : change.tail<3>().norm();
  if (turned > kFarTurn) {
    warnings.push_back(fmt::format(
        "This turns radar '{}' by {:.1f} degrees from how {} has it. Check that --link names the "
        "frames in which the sensors report.",
        printable(radar.name), degrees(turned), source));
  }
  if (within_interval.empty()) return;
  warnings.push_back(fmt::format(
      "For radar '{}', this overwrites values of {} that lie within the result's intervals, and "
      "may be the better ones: {}.{}",
      printable(radar.name), source, listed(within_interval),
      has_position ? " --only rotation keeps your positions." : ""));
}

}  // namespace radarcal::io
