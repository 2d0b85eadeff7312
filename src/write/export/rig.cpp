#include "write/export/rig.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "read/input/text.hpp"
#include "support/text.hpp"
#include "write/export/covariance.hpp"
#include "write/export/origin.hpp"
#include "write/export/warnings.hpp"
#include "write/output/names.hpp"
#include "write/output/sensor_frame.hpp"

namespace radarcal::io {
namespace {

/// A driver's frame in the result's.
struct Posed {
  const Placement* radar = nullptr;
  Transform pose;
  Vector3 nominal_position;  ///< NaN where it is not given
  PoseFlags nominal;         ///< which numbers a nominal mount gives
  PoseFlags estimated;
  PoseFlags usable;  ///< estimated, or taken from elsewhere by rule
};

/// `anchor` is as in Layout.
Posed posed(const Placement& found, const Vector6& anchor, std::vector<std::string>& warnings) {
  const auto [old, given] = found.nominal_in_result(anchor);
  PoseFlags borrowed = PoseFlags::Zero();
  borrowed[found.height] = borrowed[kRoll] = borrowed[kPitch] = true;
  if (found.part != ExportPart::all) borrowed.head<3>() = borrowed.head<3>() || given.head<3>();
  // Even a height of zero counts, so that the position is at least right from above.
  PoseFlags settled = borrowed && given;
  settled[found.height] = true;
  const Placement radar = combined(found, old, settled);
  const Transform pose = radar.over(old, transform_of(anchor).linear());
  warn_of_changes(radar, old, pose, given, "the nominal mount", warnings);
  return {&found,
          pose,
          given.head<3>().select(old.translation(), NAN),
          given,
          radar.estimated(),
          radar.estimated() || borrowed};
}

std::vector<std::string> names_where(const PoseFlags& flags) {
  std::vector<std::string> names;
  for (Index i = 0; i < flags.size(); ++i) {
    if (flags[i]) names.emplace_back(kPoseNames[i]);
  }
  return names;
}

std::string provenance(const Posed& one) {
  const PoseFlags borrowed = one.usable && !one.estimated;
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
    throw InputError(fmt::format(
        "--parent {0}: nothing tells where the result's sensor, '{1}', is in that frame; pass "
        "--nominal with a URDF, a bag or a table that has both, and --link {2}=LINK for the "
        "sensor's name there. If '{0}' is the sensor's own frame, pass --link {2}={0}",
        parent, printable(layout.own_frame), name_of(layout.frame)));
  }
  const auto origin = std::ranges::find(layout.radars, true, &Placement::is_origin);
  throw InputError(fmt::format(
      "--parent {0}: the result is relative to radar '{1}', and does not tell where that is on the "
      "vehicle. Pass its mount with --nominal, calibrate with --frame vehicle, or update your own "
      "URDF with --update; if '{0}' is that radar's frame, pass --link {1}={0}",
      parent, printable(origin->name)));
}

Parent parent_of(const Layout& layout, const std::vector<Posed>& radars,
                 std::vector<std::string>& warnings) {
  const std::string& name = layout.parent.empty() ? layout.own_frame : layout.parent;
  if (layout.is_of_a_sensor() && layout.parent.empty()) {
    return {name, std::string("the frame of the ") +
                      noun_of(layout.frame, "sensor whose poses were given")};
  }
  for (const Posed& one : radars) {
    const bool is_chosen = layout.parent.empty() ? one.radar->is_origin : one.radar->frame == name;
    if (!is_chosen || (layout.is_vehicle(name) && !one.radar->is_origin)) continue;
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
  if (const Mount* mount = find_mount(layout.nominal, layout.parent)) {
    if (numbers_of(*mount).hasNaN()) {
      throw InputError(fmt::format("--parent {}: its nominal mount lacks its {}; give all six",
                                   printable(name),
                                   listed(names_where(numbers_of(*mount).array().isNaN()))));
    }
    return {name, "where the nominal mounts have it",
            transform_of(numbers_of(*mount)).inverse() * vehicle_from_result};
  }
  const bool is_root = layout.root.empty() ? layout.is_vehicle(name) : name == layout.root;
  if (!is_root &&
      (!layout.root.empty() || layout.parent_is_unjoined || name.ends_with(kSensorKitFrame))) {
    const std::string loose = printable(layout.root.empty() ? name : layout.root);
    throw InputError(fmt::format(
        "--parent {0}: nothing tells where '{1}' is on the vehicle. Pass --nominal with mounts "
        "that place it, such as sensors_calibration.yaml; or name the vehicle's own frame, as in "
        "--link "
        "vehicle={1}",
        printable(name), loose));
  }
  const std::string meaning =
      layout.frame != Frame::vehicle ? "the frame of the nominal mounts"
      : layout.axle_at.value_or(0) == 0
          ? "the vehicle's frame, with its origin on the rear axle and x forward"
          : fmt::format("the vehicle's frame, with x forward and the rear axle at x = {}",
                        decimal(*layout.axle_at));
  if (!is_root) {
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

ExportedMount mount_of(const Posed& one, const Parent& parent, const Layout& layout) {
  const Placement& radar = *one.radar;
  ExportedMount mount{.name = radar.name,
                      .frame = radar.frame,
                      .is_parent = &radar == parent.radar,
                      .undetermined = names_where(!one.usable),
                      .not_estimated = names_where(one.usable && !one.estimated),
                      .provenance = (radar.is_origin ? "The reference. " : "") + provenance(one)};
  const Transform pose = parent.from_result * one.pose;
  const auto known = known_after(parent.from_result.linear(), one.usable.head<3>());
  for (Index i = 0; i < 3; ++i) {
    if (known[i]) mount.xyz[i] = pose.translation()[i];
  }
  if (one.usable[kYaw]) mount.rotation = pose.linear();
  mount.covariance =
      covariance_in_parent(layout, radar, parent.radar, parent.from_result, pose.translation());
  return mount;
}

/// A height of zero is the ground, or the height of another sensor.
void warn_of_zeros(const std::vector<Posed>& radars, std::vector<std::string>& warnings) {
  std::map<Index, std::vector<std::string>> names;
  for (const Posed& one : radars) {
    const Index height = one.radar->height;
    if (!one.usable.head<3>().all() || one.estimated[height] || one.nominal[height]) continue;
    names[height].push_back("'" + printable(one.radar->name) + "'");
  }
  for (const auto& [height, own] : names) {
    warnings.push_back(fmt::format(
        "The drive does not show the {} of {} {}, and no nominal mount gives it, so it is written "
        "as zero in the result's frame. Measure it, and pass it with --nominal.",
        kPoseNames[height], own.size() == 1 ? "radar" : "radars", radarcal::listed(own)));
  }
}

}  // namespace

ExportedRig rig_of(const Layout& layout, std::vector<std::string>& warnings) {
  const auto has_nominal = [](const Placement& one) { return !std::isnan(one.nominal[kZ]); };
  if (layout.is_of_a_sensor() && layout.anchor.array().isNaN().all() &&
      std::ranges::any_of(layout.radars, has_nominal)) {
    warnings.push_back(fmt::format(
        "The nominal mounts do not place '{}', so their positions are not used. Add its mount to "
        "them, and name it with --link {}=LINK.",
        printable(layout.own_frame), name_of(layout.frame)));
  }
  std::vector<Posed> radars;
  std::vector<UsersPosition> positions;
  for (const Placement& radar : layout.radars) {
    radars.push_back(posed(radar, layout.anchor, warnings));
    positions.push_back({&radar, radars.back().nominal_position});
  }
  refuse_other_origin(layout, positions, "its nominal mount", warnings);
  const Parent parent = parent_of(layout, radars, warnings);
  refuse_shared_frames(parent, layout);
  ExportedRig rig{parent.frame, parent.description};
  for (const Posed& one : radars) rig.mounts.push_back(mount_of(one, parent, layout));
  warn_of_zeros(radars, warnings);
  return rig;
}

}  // namespace radarcal::io
