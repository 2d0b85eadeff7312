#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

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

Json encode(const Quantity& quantity) {
  if (!quantity || !std::isfinite(quantity->value + quantity->low + quantity->high)) return {};
  Json json;
  json["value"] = quantity->value;
  json["low"] = quantity->low;
  json["high"] = quantity->high;
  return json;
}

Json encode(const Mount& mount) {
  Json json;
  json["name"] = mount.name;
  json["x_m"] = mount.x;
  json["y_m"] = mount.y;
  json["z_m"] = mount.z;
  json["roll_deg"] = tidy_degrees(mount.roll);
  json["pitch_deg"] = tidy_degrees(mount.pitch);
  json["yaw_deg"] = tidy_degrees(mount.yaw);
  if (mount.driver_axes) json["driver_axes"] = true;
  return json;
}

Json encode(const Finding& finding) {
  Json json;
  json["code"] = finding.code;
  json["radar"] = finding.radar.empty() ? Json() : Json(finding.radar);
  json["message"] = finding.message;
  return json;
}

Json encode(const RadarCalibration& radar) {
  Json json;
  json["name"] = radar.name;
  json["frame_id"] = radar.frame_id.empty() ? Json() : Json(radar.frame_id);
  json["yaw_deg"] = encode(off_open_end(in_degrees(radar.yaw), -180, 180));
  json["axis_deg"] = encode(off_open_end(in_degrees(radar.axis), 180, 0));
  json["x_m"] = encode(radar.x);
  json["y_m"] = encode(radar.y);
  json["time_offset_s"] = encode(radar.time_offset);
  json["speed_factor"] = encode(radar.speed_factor);
  json["theta_t"] = encode(radar.theta_t);
  json["theta_ba"] = encode(radar.theta_ba);
  json["travel_elevation_deg"] =
      radar.travel_elevation ? Json(tidy_degrees(*radar.travel_elevation)) : Json();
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
  return json;
}

Json encode(const DriveCalibration& drive) {
  Json json;
  json["inputs"] = drive.inputs;
  json["time_offsets_s"] = Json::object();
  for (const auto& [radar, offset] : drive.time_offsets) {
    json["time_offsets_s"][radar] = encode(offset);
  }
  json["gyro_bias_rad_s"] = encode(drive.gyro_bias);
  json["gyro_time_offset_s"] = encode(drive.gyro_time_offset);
  return json;
}

Json encode(const Alternative& alternative);

template <typename Item>
Json encode_all(const std::vector<Item>& items) {
  Json json = Json::array();
  for (const Item& item : items) json.push_back(encode(item));
  return json;
}

Json encode(const Alternative& alternative) {
  Json json;
  json["reason"] = alternative.reason;
  json["radars"] = encode_all(alternative.radars);
  return json;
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
  Json json;
  json["format"] = format;
  json["version"] = kFormatVersion;
  json["radarcal_version"] = version();
  return json;
}

void add_answer(Json& json, const Calibration& calibration) {
  json["status"] = name_of(calibration.status);
  json["reference"] = calibration.reference;
  json["frame"] = name_of(calibration.frame);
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
  json["drives"] = encode_all(calibration.drives);
  json["input_options"] = encode(result.read_options);
  return dump(json, 2);
}

std::string to_json(const Check& check) {
  Json json = start_document(kCheckFormat);
  json["verdict"] = name_of(check.verdict);
  json["status"] = name_of(check.verdict);
  json["tolerance"]["yaw_deg"] = tidy_degrees(check.tolerance.yaw);
  json["tolerance"]["position_m"] = check.tolerance.position;
  json["mean_velocity_error"] = number(check.mean_velocity_error);
  json["radars"] = encode_all(check.radars);
  json["advice"] = check.advice;
  json["findings"] = encode_all(check.calibration.findings);
  json["drives"] = encode_all(check.calibration.drives);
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
  json["advice"] = state.calibration.advice;
  return dump(json, -1);
}

}  // namespace radarcal::io
