#include "write/export/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "read/input/text.hpp"
#include "recording/conventions.hpp"
#include "recording/mounts.hpp"
#include "support/angles.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

void take_estimates(const RadarCalibration& radar, const Layout& layout, Placement& placement) {
  auto& taken = placement.taken;
  taken = {radar.x, radar.y, radar.z, radar.roll, radar.pitch, radar.yaw};
  for (Quantity& quantity : taken) {
    if (quantity && !std::isfinite(quantity->value)) quantity.reset();
  }
  placement.rotation = radar.rotation;
  if (layout.is_of_a_sensor() && placement.estimated().head<3>().count() == 2) {
    placement.height =
        std::ranges::find(taken, false, [](const Quantity& one) { return one.has_value(); }) -
        taken.begin();
  }
  if (placement.part != ExportPart::all) taken[0] = taken[1] = taken[kZ] = std::nullopt;
  if (placement.part == ExportPart::yaw) {
    taken[kRoll] = taken[kPitch] = std::nullopt;
    // A sensor's z need not point up, so there the yaw is taken out of the rotation later.
    if (!layout.is_of_a_sensor()) placement.rotation.reset();
    if (placement.rotation) taken[kYaw].reset();
  }
  if (placement.is_origin) taken[0] = taken[1] = taken[kZ] = taken[kYaw] = Estimate{};
}

/// The export's own nominal mounts come before those that the result was made with.
std::optional<Mount> nominal_of(const RadarCalibration& radar, const std::string& link,
                                const Result& result, const ExportOptions& options) {
  const auto among = [&](const std::vector<Mount>& mounts) -> std::optional<Mount> {
    for (const std::string& name : {link, radar.name, radar.frame_id}) {
      for (const Mount& mount : mounts) {
        if (!name.empty() && plain_frame_name(mount.name) == plain_frame_name(name)) return mount;
      }
    }
    return std::nullopt;
  };
  if (auto given = among(options.nominal)) return given;
  return radar.nominal ? radar.nominal : among(result.read_options.nominal);
}

void set_nominal_and_axes(std::optional<Mount> nominal, ReadOptions options, Placement& placement) {
  options.nominal.clear();
  if (nominal) options.nominal.emplace_back(*nominal).name = placement.name;
  const RadarOptions conventions = radar_options(options, placement.name);
  placement.nominal = nominal ? numbers_of(along_boresight(*nominal, conventions.axes))
                              : Vector6::Constant(kUnknown);
  // This adds the half turn of a radar that is said to be upside down.
  if (conventions.roll) placement.nominal[kRoll] = *conventions.roll;

  placement.boresight_from_driver = boresight_from(conventions.axes);
  if (conventions.azimuth_sign < 0) {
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

Placement placement_of(const RadarCalibration& radar, const Layout& layout, const Result& result,
                       const ExportOptions& options) {
  const auto chosen = options.frames.find(radar.name);
  Placement placement;
  placement.name = radar.name;
  placement.frame_chosen = chosen != options.frames.end();
  placement.frame = plain_frame_name(placement.frame_chosen   ? chosen->second
                                     : radar.frame_id.empty() ? radar.name
                                                              : radar.frame_id);
  if (placement.frame.empty()) {
    throw InputError(fmt::format("radar '{0}' has no name for its frame; pass --link {0}=LINK",
                                 printable(radar.name)));
  }
  placement.is_origin =
      layout.frame == Frame::reference && radar.name == result.calibration.reference;
  placement.part = options.only;
  take_estimates(radar, layout, placement);
  set_nominal_and_axes(nominal_of(radar, placement.frame, result, options), result.read_options,
                       placement);
  return placement;
}

void refuse_unknown_radars(const Layout& layout, const ExportOptions& options) {
  std::vector<std::string> names;
  names.reserve(layout.radars.size());
  for (const Placement& radar : layout.radars) names.push_back(radar.name);
  for (const auto& [name, link] : options.frames) {
    if (std::ranges::count(names, name) > 0) continue;
    if (layout.is_of_a_sensor() && name == name_of(layout.frame)) continue;
    throw InputError(fmt::format("--link: the result has no radar '{}'; its radars are {}",
                                 printable(name), listed(names)));
  }
}

/// Without --link for it, --parent names the sensor itself.
void anchor_at_sensor(const ExportOptions& options, Layout& layout) {
  const auto link = options.frames.find(name_of(layout.frame));
  layout.own_frame = link != options.frames.end() ? plain_frame_name(link->second) : layout.parent;
  layout.own_frame_named = !layout.own_frame.empty();
  if (!layout.own_frame_named) layout.own_frame = layout.frame == Frame::imu ? "imu_link" : "poses";
  const Mount* mount = layout.nominal_named(layout.own_frame);
  layout.anchor = mount != nullptr ? numbers_of(*mount) : Vector6::Constant(kUnknown);
  if (layout.own_frame == "base_link") layout.anchor.setZero();
}

void anchor_at_reference(Layout& layout) {
  const auto origin = std::ranges::find(layout.radars, true, &Placement::is_origin);
  if (origin == layout.radars.end()) {
    throw InputError("the result does not list its reference radar; calibrate again");
  }
  layout.own_frame = origin->frame;
  layout.anchor = origin->nominal;
  layout.anchor[kRoll] = layout.anchor[kPitch] = 0;
}

}  // namespace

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

Matrix3 Placement::whole_rotation() const {
  return Eigen::Quaterniond(rotation.value().quaternion_xyzw.data())
      .normalized()
      .toRotationMatrix();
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
    numbers.tail(count) = rpy_of(level * whole_rotation()).tail(count);
  }
  Transform pose = transform_of(numbers);
  pose.linear() = level.transpose() * pose.linear() * boresight_from_driver;
  return pose;
}

const Mount* Layout::nominal_named(const std::string& name) const {
  const auto found = std::ranges::find(
      nominal, name, [](const Mount& mount) { return plain_frame_name(mount.name); });
  return found == nominal.end() ? nullptr : &*found;
}

Layout layout_of(const Result& result, const ExportOptions& options) {
  const Calibration& calibration = result.calibration;
  Layout layout;
  layout.frame = calibration.frame;
  layout.own_frame = "base_link";
  layout.parent = plain_frame_name(options.parent_frame);
  layout.anchor.setZero();
  for (const auto* mounts : {&options.nominal, &result.read_options.nominal}) {
    layout.nominal.insert(layout.nominal.end(), mounts->begin(), mounts->end());
  }
  for (const RadarCalibration& radar : calibration.radars) {
    layout.radars.push_back(placement_of(radar, layout, result, options));
  }
  refuse_unknown_radars(layout, options);
  if (std::ranges::none_of(layout.radars, &Placement::has_estimate)) {
    refuse_undetermined(calibration, layout);
  }
  if (layout.frame == Frame::reference) anchor_at_reference(layout);
  if (layout.is_of_a_sensor()) anchor_at_sensor(options, layout);
  if (layout.frame != Frame::vehicle && layout.parent == layout.own_frame) layout.parent.clear();
  return layout;
}

void refuse_undetermined(const Calibration& calibration, const Layout& layout) {
  std::string open;
  for (const Placement& radar : layout.radars) {
    std::vector<std::string> names;
    for (const Index i : {Index{0}, Index{1}, kZ, kYaw}) {
      const bool is_asked = i == kYaw || (i != radar.height && radar.part == ExportPart::all);
      if (is_asked && !radar.estimated()[i]) names.emplace_back(kPoseNames[i]);
    }
    if (names.empty()) continue;
    open +=
        fmt::format("{}{} of '{}'", open.empty() ? "" : "; ", listed(names), printable(radar.name));
  }
  std::string message = "there is no mount to export: the result ";
  message += open.empty() ? "has no radar but the reference. Calibrate with --frame vehicle."
                          : "does not determine " + open + ".";
  if (std::ranges::any_of(layout.radars, &Placement::has_estimate)) {
    message +=
        " What it does determine can be exported as YAML, into your own URDF with --urdf, or with "
        "--only rotation and --nominal.";
  }
  for (const std::string& advice : calibration.advice) message += " " + advice;
  throw InputError(message);
}

}  // namespace radarcal::io
