#include "write/export/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "read/input/options.hpp"
#include "read/input/text.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

std::optional<double> value_of(const Quantity& quantity) {
  if (!quantity || !std::isfinite(quantity->value)) return std::nullopt;
  return quantity->value;
}

/// The conventions under which the radar's scans were levelled.
RadarOptions conventions_of(const RadarCalibration& radar, ReadOptions options) {
  if (options.nominal.empty() && radar.nominal) options.nominal = {*radar.nominal};
  return radar_options(options, radar.name, radar.frame_id);
}

void set_driver_axes(const RadarOptions& conventions, Placement& placement) {
  RollPitchYaw tilt{conventions.roll.value_or(0), conventions.pitch.value_or(0), 0};
  if (conventions.azimuth_sign < 0) {
    // No rotation is a mirror, but in the radar's plane a half turn about the boresight is.
    tilt.roll += kPi;
    placement.remarks.emplace_back(
        "Its azimuth is mirrored, which is written as a half turn about the boresight; that also "
        "turns its z over.");
  }
  placement.level_from_driver = from_rpy({}, tilt);
  if (conventions.axes == Axes::y_forward) {
    placement.level_from_driver = placement.level_from_driver * from_rpy({}, {0, 0, -kPi / 2});
    placement.boresight = {0, 1, 0};
    placement.remarks.emplace_back("Its y axis is the boresight.");
  }
}

Placement placement_of(const RadarCalibration& radar, const Result& result,
                       const ExportOptions& options) {
  const auto chosen = options.frames.find(radar.name);
  Placement placement{.name = radar.name,
                      .frame = radar.frame_id.empty() ? radar.name : radar.frame_id,
                      .frame_chosen = chosen != options.frames.end(),
                      .is_origin = result.calibration.frame == Frame::reference &&
                                   radar.name == result.calibration.reference,
                      .x = value_of(radar.x),
                      .y = value_of(radar.y),
                      .yaw = value_of(radar.yaw),
                      .z = radar.nominal ? radar.nominal->z : 0,
                      .has_nominal = radar.nominal.has_value()};
  if (placement.frame_chosen) placement.frame = chosen->second;
  placement.frame = plain_frame_name(placement.frame);
  if (placement.frame.empty()) {
    throw InputError(fmt::format("radar '{0}' has no name for its frame; pass --link {0}=LINK",
                                 printable(radar.name)));
  }
  if (placement.is_origin) placement.x = placement.y = placement.yaw = 0;
  set_driver_axes(conventions_of(radar, result.read_options), placement);
  return placement;
}

/// Nominal heights are the vehicle's, so in the reference's frame only their differences count.
void measure_heights_from_origin(std::vector<Placement>& placements) {
  const auto origin = std::find_if(placements.begin(), placements.end(),
                                   [](const Placement& radar) { return radar.is_origin; });
  if (origin == placements.end()) {
    throw InputError("the result does not list its reference radar; calibrate again");
  }
  const double origin_height = origin->z;
  for (Placement& radar : placements) {
    radar.z = radar.has_nominal && origin->has_nominal ? radar.z - origin_height : 0;
  }
}

void refuse_unknown_radars(const Calibration& calibration, const ExportOptions& options) {
  std::vector<std::string> names;
  names.reserve(calibration.radars.size());
  for (const RadarCalibration& radar : calibration.radars) names.push_back(radar.name);
  for (const auto& [name, link] : options.frames) {
    if (std::find(names.begin(), names.end(), name) != names.end()) continue;
    throw InputError(fmt::format("--link: the result has no radar '{}'; its radars are {}",
                                 printable(name), listed(names)));
  }
}

}  // namespace

std::vector<std::string> Placement::undetermined() const {
  std::vector<std::string> open;
  if (!x) open.emplace_back("x");
  if (!y) open.emplace_back("y");
  if (!yaw) open.emplace_back("yaw");
  return open;
}

std::vector<Placement> placements_of(const Result& result, const ExportOptions& options) {
  const Calibration& calibration = result.calibration;
  refuse_unknown_radars(calibration, options);
  std::vector<Placement> placements;
  placements.reserve(calibration.radars.size());
  for (const RadarCalibration& radar : calibration.radars) {
    placements.push_back(placement_of(radar, result, options));
  }
  if (std::none_of(placements.begin(), placements.end(),
                   [](const Placement& radar) { return radar.has_estimate(); })) {
    refuse_undetermined(calibration, placements);
  }
  if (calibration.frame == Frame::reference) measure_heights_from_origin(placements);
  return placements;
}

void refuse_undetermined(const Calibration& calibration, const std::vector<Placement>& placements) {
  std::string open;
  bool has_some = false;
  for (const Placement& radar : placements) {
    has_some = has_some || radar.has_estimate();
    if (radar.undetermined().empty()) continue;
    open += fmt::format("{}{} of '{}'", open.empty() ? "" : "; ", listed(radar.undetermined()),
                        printable(radar.name));
  }
  std::string message = "there is no mount to export: the result ";
  message += open.empty() ? "has no radar but the reference. Calibrate with --frame vehicle."
                          : "does not determine " + open + ".";
  if (has_some) {
    message +=
        " What it does determine can be exported as YAML, or into your own URDF with --urdf.";
  }
  for (const std::string& advice : calibration.advice) message += " " + advice;
  throw InputError(message);
}

}  // namespace radarcal::io
