#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "radarcal/io/write.hpp"
#include "read/input/text.hpp"
#include "write/export/formats.hpp"
#include "write/export/placement.hpp"
#include "write/export/urdf_update.hpp"

namespace radarcal::io {
namespace {

/// The frame that the exported transforms start from.
struct Parent {
  std::string frame;
  std::string description;  ///< for people
  Transform from_result;
};

/// A driver's frame in the parent's. What rests on an undetermined value is marked.
struct ExportedPose {
  Transform transform;
  std::array<bool, 3> has_coordinate{};
  bool has_rotation = false;
};

Parent parent_of(const std::vector<Placement>& placements, const ExportOptions& options) {
  const std::string chosen = plain_frame_name(options.parent_frame);
  const auto origin = std::find_if(placements.begin(), placements.end(),
                                   [](const Placement& radar) { return radar.is_origin; });
  if (origin == placements.end()) {
    return {chosen.empty() ? "base_link" : chosen,
            "the vehicle's frame, with its origin on the rear axle and x forward",
            {}};
  }
  if (!chosen.empty() && chosen != origin->frame) {
    throw InputError(fmt::format(
        "--parent {0}: the result is relative to radar '{1}', and does not tell where that is on "
        "the vehicle. Calibrate with --frame vehicle, or update your own URDF with --urdf; if "
        "'{0}' "
        "is that radar's frame, pass --link {1}={0}",
        printable(chosen), printable(origin->name)));
  }
  return {origin->frame, "the frame of the reference radar", inverse(origin->level_from_driver)};
}

void refuse_shared_frames(const Parent& parent, const std::vector<Placement>& placements) {
  std::map<std::string, std::string> owners{{parent.frame, "the parent"}};
  for (const Placement& radar : placements) {
    if (radar.is_origin) continue;
    const auto [owner, is_new] = owners.emplace(radar.frame, "'" + printable(radar.name) + "'");
    if (is_new) continue;
    throw InputError(fmt::format(
        "radar '{0}' and {1} have the same frame, '{2}'; give it its own with --link {0}=LINK",
        printable(radar.name), owner->second, printable(radar.frame)));
  }
}

ExportedPose pose_of(const Placement& radar, const Parent& parent) {
  const Transform level =
      from_rpy({radar.x.value_or(0), radar.y.value_or(0), radar.z}, {0, 0, radar.yaw.value_or(0)});
  ExportedPose pose{.transform = parent.from_result * level * radar.level_from_driver,
                    .has_rotation = radar.yaw.has_value()};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    constexpr double kNoWeight = 1e-12;
    const Vector3& weights = parent.from_result.rotation[axis];
    pose.has_coordinate[axis] = (radar.x || std::abs(weights[0]) < kNoWeight) &&
                                (radar.y || std::abs(weights[1]) < kNoWeight);
  }
  return pose;
}

std::string provenance(const Placement& radar) {
  std::string text =
      radar.has_nominal
          ? "Height, roll and pitch are not estimated: they are the nominal mount's."
          : "Height, roll and pitch are not estimated, and no nominal mount gave them.";
  for (const std::string& remark : radar.remarks) text += " " + remark;
  return text;
}

ExportedRig rig_of(const Parent& parent, const std::vector<Placement>& placements) {
  ExportedRig rig{parent.frame, parent.description};
  for (const Placement& radar : placements) {
    const ExportedPose pose = pose_of(radar, parent);
    ExportedMount& mount = rig.mounts.emplace_back(
        ExportedMount{.name = radar.name,
                      .frame = radar.frame,
                      .is_parent = radar.is_origin,
                      .rotation = pose.transform.rotation,
                      .undetermined = radar.undetermined(),
                      .not_estimated = {"z", "roll", "pitch"},
                      .provenance = radar.is_origin ? "The reference." : provenance(radar)});
    for (std::size_t i = 0; i < 3; ++i) {
      if (pose.has_coordinate[i]) mount.xyz[i] = pose.transform.translation[i];
    }
    const auto [roll, pitch, yaw] = to_rpy(pose.transform);
    if (pose.has_rotation) mount.rpy = {roll, pitch, yaw};
  }
  return rig;
}

}  // namespace

std::string export_mounts(const Result& result, const ExportOptions& options) {
  const std::vector<Placement> placements = placements_of(result, options);
  if (!options.urdf.empty()) return update_urdf(options.urdf, placements, options.parent_frame);

  const Parent parent = parent_of(placements, options);
  refuse_shared_frames(parent, placements);
  const ExportedRig rig = rig_of(parent, placements);
  if (options.format == ExportFormat::yaml) return to_yaml(rig);
  if (std::none_of(placements.begin(), placements.end(), [](const Placement& radar) {
        return radar.has_estimate() && radar.undetermined().empty();
      })) {
    refuse_undetermined(result.calibration, placements);
  }
  return options.format == ExportFormat::urdf ? to_urdf(rig) : to_launch(rig);
}

Export export_with_warnings(const Result& result, const ExportOptions& options) {
  return {export_mounts(result, options), {}};
}

}  // namespace radarcal::io
