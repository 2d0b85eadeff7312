#include <fmt/core.h>

#include <algorithm>

#include <array>
#include "radarcal/io/write.hpp"
#include "read/input/text.hpp"
#include "write/export/joint_update.hpp"
#include "write/export/rig.hpp"
#include "write/output/names.hpp"
#include "write/output/sensor_frame.hpp"

namespace radarcal::io {
namespace {

void require_a_whole_mount(const ExportedRig& rig, const Layout& layout, const Result& result,
                           const ExportOptions& options) {
  bool has_yaw = false;
  for (std::size_t i = 0; i < rig.mounts.size(); ++i) {
    if (layout.radars[i].is_origin) continue;
    if (rig.mounts[i].undetermined.empty()) return;
    has_yaw = has_yaw || rig.mounts[i].rotation.has_value();
  }
  if (options.only != ExportPart::all && has_yaw) {
    throw InputError(fmt::format(
        "--only {} takes the positions from elsewhere: pass --nominal with the x and y of the "
        "radars (and the yaw of a reference), or a file to update with --update",
        name_of(options.only)));
  }
  if (options.format != ExportFormat::yaml) refuse_undetermined(result.calibration, layout);
}

/// To the clock of the sensor whose frame the result is in, or else to the reference radar's.
void add_time_offsets(const Calibration& calibration, const Layout& layout, ExportedRig& rig) {
  Quantity sensor = Estimate{};
  rig.clock = layout.is_of_a_sensor() ? layout.own_frame : calibration.reference;
  if (layout.is_of_a_sensor()) {
    if (calibration.drives.empty()) return;
    sensor = time_offset_of(layout.frame, calibration.drives.front());
  }
  for (std::size_t i = 0; i < rig.mounts.size(); ++i) {
    const Quantity& own = calibration.radars[i].time_offset;
    if (own && sensor) rig.mounts[i].time_offset = own->value - sensor->value;
  }
}

std::vector<std::string> warnings_on(const Calibration& calibration, const Layout& layout,
                                     const ExportOptions& options) {
  std::vector<std::string> warnings;
  if (calibration.status == Status::ambiguous) {
    warnings.emplace_back("The result is ambiguous: another answer fits the data as well.");
  }
  const std::string frame_id = plain_frame_name(calibration.frame_id);
  if (layout.is_of_a_sensor() && !frame_id.empty() && frame_id != layout.own_frame &&
      !options.frames.contains(name_of(layout.frame))) {
    warnings.push_back(fmt::format(
        "The result is in the frame '{0}', and '{1}' is taken to be the same. If it is not, pass "
        "--nominal with mounts that have both.",
        printable(frame_id), printable(layout.own_frame)));
  }
  for (std::size_t i = 0; i < layout.radars.size(); ++i) {
    const RadarCalibration& radar = calibration.radars[i];
    const bool has_elevation =
        radar.travel_elevation || radar.roll || radar.pitch || radar.rotation;
    if (!layout.radars[i].is_mirrored || !has_elevation) continue;
    warnings.push_back(fmt::format(
        "Radar '{}' has elevation, and was read with --azimuth-sign -1. No rotation is a mirror: "
        "its transform puts x and y right and turns z over. Correct the sign in its driver.",
        printable(radar.name)));
  }
  return warnings;
}

std::string new_file(Layout layout, const Result& result, const ExportOptions& options,
                     std::vector<std::string>& warnings) {
  if (options.format == ExportFormat::autoware && options.parent_frame.empty() &&
      (find_mount(layout.nominal, kSensorKitFrame) != nullptr || layout.root == kSensorKitFrame) &&
      !layout.anchor.hasNaN()) {
    layout.parent = kSensorKitFrame;
  }
  ExportedRig rig = rig_of(layout, warnings);
  add_time_offsets(result.calibration, layout, rig);
  require_a_whole_mount(rig, layout, result, options);
  if (layout.is_of_a_sensor() && !layout.own_frame_named) {
    warnings.push_back(
        fmt::format("The sensor's frame is called '{}' here; give its name with --link {}=LINK.",
                    layout.own_frame, name_of(layout.frame)));
  }
  constexpr std::array kWriters = {to_urdf, to_launch, to_yaml, to_autoware};  // as ExportFormat
  return kWriters.at(static_cast<std::size_t>(options.format))(rig);
}

}  // namespace

Export export_with_warnings(const Result& result, const ExportOptions& options) {
  const Description description =
      options.update.empty() ? Description() : parse_description(options.update);
  const Layout layout = layout_of(result, options, description.links());
  if (std::ranges::none_of(layout.radars, &Placement::has_estimate))
    refuse_undetermined(result.calibration, layout);
  std::vector<std::string> warnings = warnings_on(result.calibration, layout, options);
  const std::string text =
      options.update.empty()
          ? new_file(layout, result, options, warnings)
          : with_verified_numbers(description, updated_joints(description, layout, warnings));
  return {text, warnings};
}

}  // namespace radarcal::io
