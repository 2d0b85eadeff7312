#include <fmt/core.h>

#include <algorithm>

#include "radarcal/io/write.hpp"
#include "write/export/autoware.hpp"
#include "write/export/joint_update.hpp"
#include "write/export/rig.hpp"
#include "write/export/urdf_text.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

std::string update_urdf(const std::string& urdf, const Layout& layout,
                        std::vector<std::string>& warnings) {
  const Description robot{"the URDF", parse_joints(urdf, "the URDF"), layout.parent};
  return rewrite_origins(urdf, robot.joints, updated_joints(robot, layout, warnings));
}

void require_a_whole_mount(const ExportedRig& rig, const Layout& layout, const Result& result,
                           const ExportOptions& options) {
  bool has_yaw = false;
  for (std::size_t i = 0; i < rig.mounts.size(); ++i) {
    if (layout.radars[i].is_origin) continue;
    if (rig.mounts[i].undetermined.empty()) return;
    has_yaw = has_yaw || rig.mounts[i].rpy.has_value();
  }
  if (options.only != ExportPart::all && has_yaw) {
    throw InputError(fmt::format(
        "--only {} takes the positions from elsewhere: pass --nominal with the x and y of the "
        "radars (and the yaw of a reference), or a file to update with --urdf or --update",
        name_of(options.only)));
  }
  if (options.format != ExportFormat::yaml) refuse_undetermined(result.calibration, layout);
}

std::string new_file(Layout layout, const Result& result, const ExportOptions& options,
                     std::vector<std::string>& warnings) {
  if (options.format == ExportFormat::autoware && options.parent_frame.empty() &&
      layout.nominal_named(kSensorKitFrame) != nullptr && !layout.anchor.hasNaN()) {
    layout.parent = kSensorKitFrame;
  }
  const ExportedRig rig = rig_of(layout, warnings);
  require_a_whole_mount(rig, layout, result, options);
  if (layout.is_of_a_sensor() && !layout.own_frame_named) {
    warnings.push_back(
        fmt::format("The sensor's frame is called '{}' here; give its name with --link {}=LINK.",
                    layout.own_frame, name_of(layout.frame)));
  }
  switch (options.format) {
    case ExportFormat::urdf:
      return to_urdf(rig);
    case ExportFormat::launch:
      return to_launch(rig);
    case ExportFormat::autoware:
      return to_autoware(rig);
    case ExportFormat::yaml:
      break;
  }
  return to_yaml(rig);
}

}  // namespace

Export export_with_warnings(const Result& result, const ExportOptions& options) {
  if (!options.urdf.empty() && !options.autoware.empty()) {
    throw InputError("an export updates one file: give a URDF or Autoware's YAML, not both");
  }
  const Layout layout = layout_of(result, options);
  Export exported;
  std::vector<std::string>& warnings = exported.warnings;
  if (result.calibration.status == Status::ambiguous) {
    warnings.emplace_back("The result is ambiguous: another answer fits the data as well.");
  }
  exported.text = !options.urdf.empty()       ? update_urdf(options.urdf, layout, warnings)
                  : !options.autoware.empty() ? update_autoware(options.autoware, layout, warnings)
                                              : new_file(layout, result, options, warnings);
  return exported;
}

std::string export_mounts(const Result& result, const ExportOptions& options) {
  return export_with_warnings(result, options).text;
}

}  // namespace radarcal::io
