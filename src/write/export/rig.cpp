#include "write/export/rig.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "read/input/text.hpp"
#include "support/text.hpp"
#include "write/export/warnings.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

using Flags3 = Eigen::Array<bool, 3, 1>;

/// The coordinates that, after `rotation`, rest on `known` ones alone.
Flags3 known_after(const Matrix3& rotation, const Flags3& known) {
  constexpr double kNoWeight = 1e-7;  // a quarter turn that a file gives to eight digits
  return (rotation.cwiseAbs() * (!known).cast<double>().matrix()).array() < kNoWeight;
}

/// A driver's frame in the result's.
struct Posed {
  const Placement* radar = nullptr;
  Transform pose;
  PoseFlags nominal;  ///< which numbers a nominal mount gives
  PoseFlags usable;   ///< estimated, or taken from elsewhere by rule
};

/// `anchor` is as in Layout.
Posed posed(const Placement& radar, const Vector6& anchor, std::vector<std::string>& warnings) {
  const Transform vehicle_from_result = transform_of(anchor);
  Transform old = vehicle_from_result.inverse() * transform_of(radar.nominal);
  old.linear() *= radar.boresight_from_driver;
  PoseFlags given = !(radar.nominal + anchor).array().isNaN();
  given[kRoll] = !std::isnan(radar.nominal[kRoll]);
  given[kPitch] = !std::isnan(radar.nominal[kPitch]);
  if (std::isnan(anchor[kYaw])) given.head<2>() = false;
  given.head<3>() = known_after(vehicle_from_result.linear().transpose(), given.head<3>());
  old.translation() = given.head<3>().select(old.translation(), 0);
  warn_of_changes(radar, old, given, "the nominal mount", warnings);

  PoseFlags usable = radar.estimated();
  usable[radar.height] = usable[kRoll] = usable[kPitch] = true;
  if (radar.part != ExportPart::all) usable.head<3>() = usable.head<3>() || given.head<3>();
  return {&radar, radar.over(old, vehicle_from_result.linear()), given, usable};
}

std::vector<std::string> names_where(const PoseFlags& flags) {
  std::vector<std::string> names;
  for (Index i = 0; i < flags.size(); ++i) {
    if (flags[i]) names.emplace_back(kPoseNames[i]);
  }
  return names;
}

std::string provenance(const Posed& one) {
  const PoseFlags borrowed = one.usable && !one.radar->estimated();
  std::string text;
  const auto add = [&](const PoseFlags& flags, const char* source) {
    if (!flags.any()) return;
    text += fmt::format(" Its {} {} not estimated, {}.", radarcal::listed(names_where(flags)),
                        flags.count() == 1 ? "is" : "are", source);
  };
  add(borrowed && one.nominal, "but nominal");
  add(borrowed && !one.nominal, "and zero for want of a nominal mount");
  if (text.empty()) text = one.usable.all() ? " All of it is estimated." : " It is known in part.";
  for (const std::string& remark : one.radar->remarks) text += " " + remark;
  return text.substr(1);
}

/// The frame that the exported transforms start from.
struct Parent {
  std::string frame;
  std::string description;  ///< for people
  Transform from_result = Transform::Identity();
  const Placement* radar = nullptr;  ///< whose frame it is
};

[[noreturn]] void refuse_unanchored(const Layout& layout) {
  const std::string parent = printable(layout.parent);
  if (layout.is_of_a_sensor()) {
    throw InputError(
        fmt::format("--parent {}: nothing tells where '{}' is on the vehicle; pass --nominal with "
                    "a URDF, a bag "
                    "or a table that has both frames",
                    parent, printable(layout.own_frame)));
  }
  const auto origin = std::ranges::find(layout.radars, true, &Placement::is_origin);
  throw InputError(fmt::format(
      "--parent {0}: the result is relative to radar '{1}', and does not tell where that is on the "
      "vehicle. Pass its mount with --nominal, calibrate with --frame vehicle, or update your own "
      "URDF with --urdf; if '{0}' is that radar's frame, pass --link {1}={0}",
      parent, printable(origin->name)));
}

Parent parent_of(const Layout& layout, const std::vector<Posed>& radars,
                 std::vector<std::string>& warnings) {
  const std::string& name = layout.parent.empty() ? layout.own_frame : layout.parent;
  if (layout.is_of_a_sensor() && layout.parent.empty()) {
    return {name, layout.frame == Frame::imu ? "the frame of the IMU"
                                             : "the frame of the sensor whose poses were given"};
  }
  for (const Posed& one : radars) {
    const bool is_chosen = layout.parent.empty() ? one.radar->is_origin : one.radar->frame == name;
    if (!is_chosen || (name == "base_link" && !one.radar->is_origin)) continue;
    if (!one.usable.all()) {
      throw InputError(fmt::format("--parent {}: the result does not determine its {}",
                                   printable(name), listed(names_where(!one.usable))));
    }
    return {name, one.radar->is_origin ? "the frame of the reference radar" : "a radar's frame",
            one.pose.inverse(), one.radar};
  }
  if (std::isnan(layout.anchor[0] + layout.anchor[1] + layout.anchor[kYaw])) {
    refuse_unanchored(layout);
  }
  const Transform vehicle_from_result = transform_of(layout.anchor);
  if (const Mount* mount = layout.nominal_named(name); mount != nullptr && !layout.parent.empty()) {
    if (numbers_of(*mount).hasNaN()) {
      throw InputError(fmt::format("--parent {}: its nominal mount lacks its {}; give all six",
                                   printable(name),
                                   listed(names_where(numbers_of(*mount).array().isNaN()))));
    }
    return {name, "where the nominal mounts have it",
            transform_of(numbers_of(*mount)).inverse() * vehicle_from_result};
  }
  const bool on_axle = layout.frame == Frame::vehicle;
  const std::string meaning =
      on_axle ? "the vehicle's frame, with its origin on the rear axle and x forward"
              : "the frame of the nominal mounts";
  if (!name.ends_with("base_link") || name.ends_with("_base_link")) {
    warnings.push_back(fmt::format(
        "No nominal mount places '{}', so it is taken to be {}. If it is another frame, pass "
        "--nominal with a URDF, a bag or a table that has it.",
        printable(name), meaning));
  }
  return {name, meaning, vehicle_from_result};
}

void refuse_shared_frames(const Parent& parent, const Layout& layout) {
  std::map<std::string, std::string> owners{{parent.frame, "the parent"}};
  for (const Placement& radar : layout.radars) {
    if (&radar == parent.radar) continue;
    const auto [owner, is_new] = owners.emplace(radar.frame, "'" + printable(radar.name) + "'");
    if (is_new) continue;
    throw InputError(fmt::format(
        "radar '{0}' and {1} have the same frame, '{2}'; give it its own with --link {0}=LINK",
        printable(radar.name), owner->second, printable(radar.frame)));
  }
}

ExportedMount mount_of(const Posed& one, const Parent& parent) {
  const Placement& radar = *one.radar;
  ExportedMount mount{.name = radar.name,
                      .frame = radar.frame,
                      .is_parent = &radar == parent.radar,
                      .undetermined = names_where(!one.usable),
                      .not_estimated = names_where(one.usable && !radar.estimated()),
                      .provenance = (radar.is_origin ? "The reference. " : "") + provenance(one)};
  const Transform pose = parent.from_result * one.pose;
  const Flags3 known = known_after(parent.from_result.linear(), one.usable.head<3>());
  for (Index i = 0; i < 3; ++i) {
    if (known[i]) mount.xyz[i] = pose.translation()[i];
    mount.rotation[i] = {pose(i, 0), pose(i, 1), pose(i, 2)};
  }
  const Vector3 angles = to_rpy(pose);
  if (one.usable[kYaw]) mount.rpy = {angles.x(), angles.y(), angles.z()};
  return mount;
}

/// Against another sensor, or in a frame above the axle's, a zero is far from the truth.
void warn_of_zeros(const Posed& one, const Layout& layout, std::vector<std::string>& warnings) {
  const PoseFlags zeros = one.usable && !one.radar->estimated() && !one.nominal;
  const bool is_moved = !layout.parent.empty() && layout.nominal_named(layout.parent) != nullptr;
  if (!zeros[one.radar->height] || !(layout.is_of_a_sensor() || is_moved)) return;
  warnings.push_back(fmt::format(
      "The drive does not show the {} of radar '{}', and no nominal mount gives it, so it is "
      "taken as zero in the result's frame. Measure it, and pass it with --nominal.",
      kPoseNames[one.radar->height], printable(one.radar->name)));
}

}  // namespace

ExportedRig rig_of(const Layout& layout, std::vector<std::string>& warnings) {
  Vector6 anchor = layout.anchor;
  if (layout.is_of_a_sensor() && anchor.array().isNaN().all()) {
    anchor.setZero();
    const auto has_nominal = [](const Placement& one) { return !std::isnan(one.nominal[kZ]); };
    if (std::ranges::any_of(layout.radars, has_nominal)) {
      warnings.push_back(fmt::format(
          "The nominal mounts do not place '{}', so they are taken to be in its frame. If they are "
          "in the vehicle's, add its mount to them, and name it with --link {}=LINK.",
          printable(layout.own_frame), name_of(layout.frame)));
    }
  }
  std::vector<Posed> radars;
  radars.reserve(layout.radars.size());
  for (const Placement& radar : layout.radars) radars.push_back(posed(radar, anchor, warnings));
  const Parent parent = parent_of(layout, radars, warnings);
  refuse_shared_frames(parent, layout);
  ExportedRig rig{parent.frame, parent.description};
  for (const Posed& one : radars) {
    rig.mounts.push_back(mount_of(one, parent));
    if (one.usable.all()) warn_of_zeros(one, layout, warnings);
  }
  return rig;
}

}  // namespace radarcal::io
