#include "write/export/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "check/reframe.hpp"
#include "recording/conventions.hpp"
#include "recording/mounts.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {

Placement placement_of(const RadarCalibration& radar, const Calibration& calibration,
                       ExportPart part) {
  const bool is_of_a_sensor = is_sensor_frame(calibration.frame);
  Placement placement;
  placement.name = radar.name;
  placement.is_origin =
      calibration.frame == Frame::reference && radar.name == calibration.reference;
  placement.part = part;
  auto& taken = placement.taken;
  taken = {radar.x, radar.y, radar.z, radar.roll, radar.pitch, radar.yaw};
  for (Quantity& quantity : taken) {
    if (quantity && !std::isfinite(quantity->value)) quantity.reset();
  }
  placement.rotation = radar.rotation;
  if (is_of_a_sensor && placement.estimated().head<3>().count() == 2) {
    placement.height =
        std::ranges::find(taken, false, [](const Quantity& one) { return one.has_value(); }) -
        taken.begin();
    placement.height_direction = Vector3::Unit(placement.height);
  }
  if (placement.part != ExportPart::all) taken[0] = taken[1] = taken[kZ] = std::nullopt;
  if (placement.part == ExportPart::yaw) {
    taken[kRoll] = taken[kPitch] = std::nullopt;
    // A sensor's z need not point up, so there the yaw is taken out of the rotation later.
    if (!is_of_a_sensor) placement.rotation.reset();
    if (placement.rotation) taken[kYaw].reset();
  }
  if (placement.is_origin) taken[0] = taken[1] = taken[kZ] = taken[kYaw] = Estimate{};
  return placement;
}

void set_nominal_and_axes(const std::optional<Mount>& nominal, ReadOptions options,
                          Placement& placement) {
  options.nominal.clear();
  if (nominal) options.nominal.emplace_back(*nominal).name = placement.name;
  const RadarOptions conventions = radar_options(options, placement.name);
  placement.nominal =
      nominal ? numbers_of(along_boresight(*nominal, conventions.axes)) : Vector6::Constant(NAN);
  // This adds the half turn of a radar that is said to be upside down.
  if (conventions.roll) placement.nominal[kRoll] = *conventions.roll;

  placement.boresight_from_driver = boresight_from(conventions.axes);
  placement.is_mirrored = conventions.azimuth_sign < 0;
  if (placement.is_mirrored) {
    // No rotation is a mirror, but in the radar's plane a half turn about the boresight is.
    placement.boresight_from_driver.bottomRows<2>() *= -1;
    placement.remarks.emplace_back(
        "Its azimuth is mirrored, which is written as a half turn about the boresight; that also "
        "turns its height over.");
  }
  if (conventions.axes != Axes::x_forward) {
    placement.remarks.push_back(
        fmt::format("Its {} axis is the boresight.", name_of(conventions.axes).front()));
  }
}

Vector6 numbers_of(const Mount& mount) {
  return (Vector6() << mount.x, mount.y, mount.z, mount.roll, mount.pitch, mount.yaw).finished();
}

Transform transform_of(const Vector6& numbers) {
  const Vector6 known = numbers.array().isNaN().select(0, numbers);
  return from_rpy(known.head<3>(), known.tail<3>());
}

PoseFlags Placement::estimated() const {
  PoseFlags flags;
  for (Index i = 0; i < flags.size(); ++i) flags[i] = taken[i].has_value();
  if (rotation) flags.tail(part == ExportPart::yaw ? 1 : 3) = true;
  return flags;
}

bool Placement::has_estimate() const {
  return !is_origin && (estimated().head<3>().any() || estimated()[kYaw]);
}

Eigen::Array<bool, 3, 1> known_after(const Matrix3& rotation,
                                     const Eigen::Array<bool, 3, 1>& known) {
  constexpr double kNoWeight = 1e-7;  // a quarter turn that a file gives to eight digits
  return (rotation.cwiseAbs() * (!known).cast<double>().matrix()).array() < kNoWeight;
}

UsersMount Placement::nominal_in_result(const Vector6& anchor) const {
  const Transform result_from_root = transform_of(anchor).inverse();
  Transform pose = result_from_root * transform_of(nominal);
  pose.linear() *= boresight_from_driver;
  PoseFlags given = !(nominal + anchor).array().isNaN();
  given[kRoll] = !std::isnan(nominal[kRoll]);
  given[kPitch] = !std::isnan(nominal[kPitch]);
  if (std::isnan(anchor[kYaw])) given.head<2>() = false;
  given.head<3>() = known_after(result_from_root.linear(), given.head<3>());
  pose.translation() = given.head<3>().select(pose.translation(), 0);
  return {pose, given};
}

Transform Placement::over(const Transform& old, const Matrix3& level_from_result) const {
  const Matrix3 level = rotation ? level_from_result : Matrix3::Identity();
  Vector6 numbers;
  numbers << old.translation(), rpy_of(level * old.linear() * boresight_from_driver.transpose());
  for (Index i = 0; i < numbers.size(); ++i) {
    if (const Quantity& quantity = taken[i]) numbers[i] = quantity->value;
  }
  if (rotation) {
    const Index count = estimated().tail<3>().count();
    numbers.tail(count) = rpy_of(level * matrix_of(*rotation)).tail(count);
  }
  Transform pose = transform_of(numbers);
  pose.linear() = level.transpose() * pose.linear() * boresight_from_driver;
  return pose;
}

}  // namespace radarcal::io
