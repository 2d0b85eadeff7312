// Two stored calibrations against one another, and a drawing as one of them.
#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "check/comparison.hpp"
#include "check/reframe.hpp"
#include "check/systematic_errors.hpp"
#include "radarcal/check.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

Quantity exactly(double value) {
  return std::isnan(value) ? Quantity() : Estimate{value, value, value};
}

}  // namespace

Check compare(const Calibration& stored, const Calibration& other, const Tolerance& tolerance) {
  validate(stored, tolerance);
  Calibration comparable = in_its_own_frame(other);
  for (RadarCalibration& radar : comparable.radars) {
    const auto twin = std::ranges::find(stored.radars, radar.name, &RadarCalibration::name);
    if (twin == stored.radars.end()) continue;
    // A travel elevation is measured after levelling by the nominal mount.
    if (!is_levelled_alike(radar.nominal.value_or(Mount{}), twin->nominal.value_or(Mount{}))) {
      radar.travel_elevation.reset();
    }
  }
  const Calibration before = in_its_own_frame(stored);
  Comparison comparison = compare_posteriors(before, comparable, tolerance, Margin::one_check);
  comparison.rig = compare_rig_posteriors(before, comparable, tolerance);
  for (RadarCheck& radar : comparison.radars) {
    if (std::ranges::count(other.radars, radar.name, &RadarCalibration::name) == 0) {
      radar.verdict = Verdict::missing;
    }
  }
  return concluded(std::move(comparison), tolerance, other, Against::calibration);
}

Calibration calibration_from_mounts(const std::vector<Mount>& mounts) {
  refuse_no_mounts(mounts);
  const Mount& first = mounts.front();
  // A table of x, y and yaw does not claim that all radars are at one height.
  const bool has_heights =
      std::ranges::any_of(mounts, [](const Mount& one) { return std::abs(one.z) > 0; });
  Calibration calibration{Status::ok, first.name, Frame::vehicle, TurnSignal::none, true};
  if (std::ranges::count(mounts, first.frame, &Mount::name) > 0) {
    calibration.frame = Frame::reference;
    calibration.reference = first.frame;
  }
  for (const Mount& mount : mounts) {
    RadarCalibration& radar = calibration.radars.emplace_back(RadarCalibration{mount.name});
    radar.nominal = mount;
    radar.yaw = exactly(wrap_angle(mount.yaw));
    radar.x = exactly(mount.x);
    radar.y = exactly(mount.y);
    if (has_heights) radar.z = exactly(mount.z);
    radar.roll = exactly(wrap_angle(mount.roll));
    radar.pitch = exactly(mount.pitch);
    if (radar.yaw && radar.roll && radar.pitch) {
      const Eigen::Quaterniond turn(rotation_from_rpy({mount.roll, mount.pitch, mount.yaw}));
      radar.rotation = Rotation{{turn.x(), turn.y(), turn.z(), turn.w()}};
    }
    radar.theta_ba = exactly(wrap_angle(first.yaw - mount.yaw));
    if (!(std::hypot(mount.x - first.x, mount.y - first.y) > 0)) continue;
    const double direction = std::atan2(mount.y - first.y, mount.x - first.x);
    radar.axis = exactly(wrap_axis(direction));
    radar.theta_t = exactly(wrap_axis(direction - first.yaw + kPi / 2));
  }
  return calibration;
}

}  // namespace radarcal
