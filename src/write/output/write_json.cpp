#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "explain/check.hpp"
#include "radarcal/io/write.hpp"
#include "support/angles.hpp"
#include "write/output/json.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

using Json = nlohmann::ordered_json;

/// Twelve digits hide the rounding of the conversion, so that 45 degrees are written as 45.
double tidy_degrees(double angle) {
  const std::string text = fmt::format("{:.12g}", degrees(angle));
  double tidy = 0;
  std::from_chars(text.data(), text.data() + text.size(), tidy);
  return tidy;
}

Quantity in_degrees(const Quantity& angle) {
  if (!angle) return {};
  return Estimate{tidy_degrees(angle->value), tidy_degrees(angle->low), tidy_degrees(angle->high)};
}

/// Rounding can take an angle to the end that its range excludes; this moves it to the other.
Quantity off_open_end(const Quantity& angle, double open_end, double closed_end) {
  if (!angle || angle->value != open_end) return angle;
  const double shift = closed_end - open_end;
  return Estimate{closed_end, angle->low + shift, angle->high + shift};
}

Json number(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json encode(const Quantity& quantity) {
  if (!quantity || !std::isfinite(quantity->value + quantity->low + quantity->high)) return {};
  return {{"value", quantity->value}, {"low", quantity->low}, {"high", quantity->high}};
}

Json encode(const Mount& mount) {
  Json json;
  json["name"] = mount.name;
  // A NaN is written as null.
  json["x_m"] = mount.x;
  json["y_m"] = mount.y;
  json["z_m"] = mount.z;
  json["roll_deg"] = tidy_degrees(mount.roll);
  json["pitch_deg"] = tidy_degrees(mount.pitch);
  json["yaw_deg"] = tidy_degrees(mount.yaw);
  if (mount.driver_axes) json["driver_axes"] = true;
  if (!mount.frame.empty()) json["frame"] = mount.frame;
  return json;
}

Json encode(const Cure& cure) {
  return {{"option", cure.option}, {"radar", text_or_null(cure.radar)}, {"value", cure.value}};
}

Json encode(const AzimuthError& point) {
  return {{"azimuth_deg", tidy_degrees(point.azimuth)},
          {"error_deg", encode(in_degrees(point.error))}};
}

Json encode(const ClockSpan& span) {
  return {{"from_s", span.from}, {"offset_s", encode(span.offset)}, {"drift", encode(span.drift)}};
}

Json encode(const std::optional<Rotation>& rotation) {
  if (!rotation) return {};
  Json json;
  json["quaternion_xyzw"] = rotation->quaternion_xyzw;
  for (const double width : rotation->half_widths) {
    json["half_widths_deg"].push_back(tidy_degrees(width));
  }
  return json;
}

Json encode(const std::optional<SolverSummary>& solver) {
  if (!solver) return {};
  return {{"termination", name_of(solver->termination)},
          {"iterations", solver->iterations},
          {"final_cost", solver->final_cost}};
}

Json encode(const Precision& precision) {
  const ShownUnit unit = unit_of(precision.quantity);
  // An infinite half-width is written as null.
  return {{"quantity", name_of(precision.quantity)},
          {"radar", precision.radar},
          {"half_width", precision.half_width * unit.per_si},
          {"limit", tidy_degrees(radians(precision.limit * unit.per_si))},
          {"unit", unit.name}};
}

Json encode(const Finding& finding);
Json encode(const RadarCalibration& radar);
Json encode(const RadarCheck& radar);
Json encode(const DriveCalibration& drive);
Json encode(const Alternative& alternative);
Json encode(const HistoryEntry& entry);

template <typename Item>
Json encode_all(const std::vector<Item>& items) {
  Json json = Json::array();
  for (const Item& item : items) json.push_back(encode(item));
  return json;
}

Json encode(const Posterior& posterior) {
  if (posterior.mounts.empty()) return {};
  Json json;
  for (const Mount& mount : posterior.mounts) {
    for (const char* row : {"x", "y", "z", "about_x", "about_y", "about_z"})
      json["names"].push_back(mount.name + "." + row);
  }
  json["mounts"] = encode_all(posterior.mounts);
  const auto size = 6 * std::ssize(posterior.mounts);
  for (const auto& [key, matrix] :
       {std::pair("total", &posterior.total), std::pair("random", &posterior.random)}) {
    for (auto row = matrix->begin(); row < matrix->end(); row += size)
      json[key].push_back(std::vector(row, row + size));
  }
  return json;
}

Json encode(const RadarErrors& errors) {
  return {{"doppler_bias_m_s", encode(errors.doppler_bias)},
          {"doppler_scale", encode(errors.doppler_scale)},
          {"doppler_lag_s", encode(errors.doppler_lag)},
          {"azimuth_scale", encode(errors.azimuth_scale)},
          {"target_height_m", encode(errors.target_height)},
          {"azimuth_curve", encode_all(errors.azimuth_curve)},
          {"points_offset_m", encode(errors.points_offset)},
          {"azimuth_per_doppler_deg_s_m", encode(in_degrees(errors.azimuth_per_doppler))}};
}

Json encode(const Finding& finding) {
  return {{"code", finding.code},
          {"radar", text_or_null(finding.radar)},
          {"message", finding.message},
          {"cure", encode_all(finding.cure)}};
}

Json encode(const RadarCalibration& radar) {
  Json json;
  json["name"] = radar.name;
  json["frame_id"] = text_or_null(radar.frame_id);
  json["yaw_deg"] = encode(off_open_end(in_degrees(radar.yaw), -180, 180));
  json["axis_deg"] = encode(off_open_end(in_degrees(radar.axis), 180, 0));
  json["x_m"] = encode(radar.x);
  json["y_m"] = encode(radar.y);
  json["z_m"] = encode(radar.z);
  json["roll_deg"] = encode(off_open_end(in_degrees(radar.roll), -180, 180));
  json["pitch_deg"] = encode(in_degrees(radar.pitch));
  json["rotation"] = encode(radar.rotation);
  json["along_travel_m"] = encode(radar.along_travel);
  json["across_travel_m"] = encode(radar.across_travel);
  json["time_offset_s"] = encode(radar.time_offset);
  json["speed_factor"] = encode(radar.speed_factor);
  json["theta_t"] = encode(radar.theta_t);
  json["theta_ba"] = encode(radar.theta_ba);
  json["travel_elevation_deg"] =
      radar.travel_elevation ? Json(tidy_degrees(*radar.travel_elevation)) : Json();
  json["errors"] = encode(radar.errors);
  json["nominal"] = radar.nominal ? encode(*radar.nominal) : Json();
  return json;
}

Json encode(const RadarCheck& radar) {
  Json json;
  json["name"] = radar.name;
  json["verdict"] = name_of(radar.verdict);
  json["yaw_change_deg"] = encode(in_degrees(radar.yaw_change));
  json["x_change_m"] = encode(radar.x_change);
  json["y_change_m"] = encode(radar.y_change);
  json["z_change_m"] = encode(radar.z_change);
  json["roll_change_deg"] = encode(in_degrees(radar.roll_change));
  json["pitch_change_deg"] = encode(in_degrees(radar.pitch_change));
  json["position_tested"] = radar.position_tested;
  json["step"] = radar.step ? Json{{"drive", radar.step->drive},
                                   {"yaw_deg", encode(in_degrees(radar.step->yaw))}}
                            : Json();
  json["creep_deg_per_day"] = encode(in_degrees(per_day(radar.creep)));
  return json;
}

Json encode(const HistoryEntry& entry) {
  return {{"inputs", entry.inputs},
          {"start_time_s", number(entry.start_time)},
          {"verdict", name_of(entry.verdict)},
          {"radars", encode_all(entry.radars)},
          {"rig", entry.rig ? encode(*entry.rig) : Json()}};
}

Json encode(const DriveCalibration& drive) {
  Json json;
  json["inputs"] = drive.inputs;
  json["start_time_s"] = number(drive.start_time);
  json["time_offsets_s"] = Json::object();
  for (const auto& [radar, offset] : drive.time_offsets) {
    json["time_offsets_s"][radar] = encode(offset);
  }
  json["gyro_bias_rad_s"] = encode(drive.gyro_bias);
  json["gyro_time_offset_s"] = encode(drive.gyro_time_offset);
  json["gyro_scale"] = encode(drive.gyro_scale);
  json["poses_time_offset_s"] = encode(drive.poses_time_offset);
  json["poses_scale"] = encode(drive.poses_scale);
  json["imu_time_offset_s"] = encode(drive.imu_time_offset);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    json["accelerometer_bias_m_s2"].push_back(encode(drive.accelerometer_bias[axis]));
    json["imu_gyro_bias_rad_s"].push_back(encode(drive.imu_gyro_bias[axis]));
  }
  json["lidar_time_offset_s"] = encode(drive.lidar_time_offset);
  json["clocks"] = Json::object();
  for (const auto& [radar, spans] : drive.clocks) json["clocks"][radar] = encode_all(spans);
  return json;
}

Json encode(const Alternative& alternative) {
  return {{"reason", alternative.reason}, {"radars", encode_all(alternative.radars)}};
}

Json encode(const InputOptions& options) {
  Json json = Json::object();
  if (options.doppler_sign) json["doppler_sign"] = *options.doppler_sign;
  if (options.azimuth_sign) json["azimuth_sign"] = *options.azimuth_sign;
  if (options.axes) json["axes"] = name_of(*options.axes);
  if (options.upside_down) json["upside_down"] = *options.upside_down;
  if (options.rate) json["rate_hz"] = *options.rate;
  if (options.window) json["window_s"] = *options.window;
  if (options.min_range) json["min_range_m"] = *options.min_range;
  if (options.inlier_threshold) json["inlier_threshold_m_s"] = *options.inlier_threshold;
  if (options.fields) json["fields"] = *options.fields;
  if (options.convention) json["convention"] = *options.convention;
  for (const auto& [role, column] : options.columns) json["columns"][role] = column;
  for (const auto& [role, unit] : options.units) json["units"][role] = unit;
  return json;
}

Json encode(const ReadOptions& options) {
  Json json;
  json["all"] = encode(options.all);
  json["radars"] = Json::object();
  for (const auto& [radar, own] : options.radars) json["radars"][radar] = encode(own);
  json["nominal"] = encode_all(options.nominal);
  json["paper"] = options.paper;
  json["seed"] = options.seed;
  json["yaw_rate"] = encode(options.yaw_rate);
  json["poses"] = encode(options.poses);
  json["lidar"] = encode(options.lidar);
  json["imu"] = encode(options.imu);
  json["start_s"] = number(options.start);
  json["end_s"] = number(options.end);
  return json;
}

Json encode(const Motion& motion, const Calibration& basis) {
  const auto row = [](double x, double y, double w) { return Json::array({x, y, w}); };
  Json json;
  json["time"] = motion.time;
  json["frame"] = name_of(basis.frame);
  json["vx"] = motion.vx;
  json["vy"] = motion.vy;
  json["yaw_rate"] = basis.metric ? Json(motion.yaw_rate) : Json();
  if (!basis.metric) json["omega_gamma"] = motion.yaw_rate;
  json["covariance"] = Json::array({row(motion.cov_xx, motion.cov_xy, motion.cov_xw),
                                    row(motion.cov_xy, motion.cov_yy, motion.cov_yw),
                                    row(motion.cov_xw, motion.cov_yw, motion.cov_ww)});
  return json;
}

Json start_document(const char* format) {
  return {{"format", format}, {"version", kFormatVersion}, {"radarcal_version", version()}};
}

void add_answer(Json& json, const Calibration& calibration) {
  json["status"] = name_of(calibration.status);
  json["reference"] = calibration.reference;
  json["frame"] = name_of(calibration.frame);
  json["frame_id"] = text_or_null(calibration.frame_id);
  json["radars"] = encode_all(calibration.radars);
}

/// All in ASCII, so that neither a terminal nor a reader's locale can make anything else of it.
std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', true, Json::error_handler_t::replace) + "\n";
}

}  // namespace

std::string to_json(const Result& result) {
  const Calibration& calibration = result.calibration;
  Json json = start_document(kCalibrationFormat);
  add_answer(json, calibration);
  json["alternatives"] = encode_all(calibration.alternatives);
  json["advice"] = calibration.advice;
  json["findings"] = encode_all(calibration.findings);
  json["assumptions"] = calibration.assumptions;
  json["turn_signal"] = name_of(calibration.turn_signal);
  json["metric"] = calibration.metric;
  json["wheel_speed_factor"] = encode(calibration.wheel_speed_factor);
  json["mean_velocity_error"] = number(calibration.mean_velocity_error);
  json["solver"] = encode(calibration.solver);
  json["drives"] = encode_all(calibration.drives);
  json["input_options"] = encode(result.read_options);
  json["covariance"] = encode(calibration.posterior);
  return dump(json, 2);
}

std::string to_json(const Check& check) {
  Json json = start_document(kCheckFormat);
  json["verdict"] = name_of(check.verdict);
  json["status"] = name_of(check.verdict);
  json["tolerance"]["yaw_deg"] = tidy_degrees(check.tolerance.yaw);
  json["tolerance"]["position_m"] = check.tolerance.position;
  json["tolerance"]["require_position"] = check.tolerance.require_position;
  json["mean_velocity_error"] = number(check.mean_velocity_error);
  json["radars"] = encode_all(check.radars);
  json["rig"] = check.rig ? encode(*check.rig) : Json();
  json["advice"] = check.advice;
  json["findings"] = encode_all(check.calibration.findings);
  json["drives"] = encode_all(check.calibration.drives);
  if (check.history.size() > 1) {
    json["drives"].clear();
    for (const HistoryEntry& entry : check.history) {
      for (const DriveCalibration& drive : entry.drives) json["drives"].push_back(encode(drive));
    }
  }
  json["history"] = encode_all(check.history);
  return dump(json, 2);
}

std::string to_json_line(const MonitorState& state, const std::optional<Motion>& motion,
                         const Calibration& basis) {
  Json json;
  json["time"] = state.time;
  json["enough_driven"] = state.enough_driven;
  json["alarms"] = encode_all(state.alarms);
  json["motion"] = motion ? encode(*motion, basis) : Json();
  add_answer(json, state.calibration);
  json["precision"] = encode_all(state.precision);
  json["next"] = name_of(state.next);
  json["advice"] = state.calibration.advice;
  return dump(json, -1);
}

}  // namespace radarcal::io
