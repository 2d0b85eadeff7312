#include <fmt/core.h>

#include <cmath>
#include <set>

#include "radarcal/io/read.hpp"
#include "read/input/file_bytes.hpp"
#include "support/angles.hpp"
#include "write/output/json.hpp"
#include "write/output/json_node.hpp"

namespace radarcal::io {
namespace {

using stored::Node;

constexpr std::size_t kMaxBytes = 32 << 20;  // the covariance of 64 radars takes 10 MB
constexpr int kMaxDepth = 32;

Quantity read_quantity(const Node& node) {
  if (node.is_null()) return {};
  const Estimate estimate{node["value"].number(), node["low"].number(), node["high"].number()};
  node.expect(estimate.low <= estimate.high, "an interval whose low is not above its high");
  return estimate;
}

Quantity read_degrees(const Node& node) {
  const Quantity angle = read_quantity(node);
  if (!angle) return {};
  return Estimate{radians(angle->value), radians(angle->low), radians(angle->high)};
}

/// A null is not known. A height or a tilt that is left out is zero.
Mount read_mount(const Node& node) {
  const auto number = [&](const char* key) { return node[key].optional_number().value_or(NAN); };
  const auto number_or_zero = [&](const char* key) { return node.has(key) ? number(key) : 0; };
  return {.name = node["name"].text(),
          .x = number("x_m"),
          .y = number("y_m"),
          .yaw = radians(number("yaw_deg")),
          .z = number_or_zero("z_m"),
          .roll = radians(number_or_zero("roll_deg")),
          .pitch = radians(number_or_zero("pitch_deg")),
          .driver_axes = node["driver_axes"].flag().value_or(false),
          .frame = node["frame"].text_or_empty()};
}

Posterior read_posterior(const Node& node) {
  Posterior posterior{node["mounts"].list(read_mount)};
  const std::size_t size = 6 * posterior.mounts.size();
  const auto matrix = [&](const Node& rows) {
    std::vector<double> entries;
    for (const auto& row :
         rows.list([](const Node& one) { return one.list(&Node::optional_number); })) {
      rows.expect(row.size() == size, "a matrix with six columns for each mount");
      for (const std::optional<double>& entry : row) entries.push_back(entry.value_or(NAN));
    }
    rows.expect(entries.size() == size * size, "a matrix with six rows for each mount");
    return entries;
  };
  posterior.total = matrix(node["total"]);
  posterior.random = matrix(node["random"]);
  return posterior;
}

std::optional<Rotation> read_rotation(const Node& node) {
  if (node.is_null()) return {};
  Rotation rotation{node["quaternion_xyzw"].numbers<4>(), node["half_widths_deg"].numbers<3>()};
  const auto [x, y, z, w] = rotation.quaternion_xyzw;
  node["quaternion_xyzw"].expect(std::isnormal(x * x + y * y + z * z + w * w), "of length 1");
  for (double& width : rotation.half_widths) {
    node["half_widths_deg"].expect(width >= 0, "0 or more");
    width = radians(width);
  }
  return rotation;
}

AzimuthError read_azimuth_error(const Node& node) {
  const Quantity error = read_degrees(node["error_deg"]);
  node["error_deg"].expect(error.has_value(), "an interval");
  return {radians(node["azimuth_deg"].number()), error.value_or(Estimate{})};
}

RadarErrors read_errors(const Node& node) {
  return {
      read_quantity(node["doppler_bias_m_s"]), read_quantity(node["doppler_scale"]),
      read_quantity(node["doppler_lag_s"]),    read_quantity(node["azimuth_scale"]),
      read_quantity(node["target_height_m"]),  node["azimuth_curve"].list(read_azimuth_error),
      read_quantity(node["points_offset_m"]),  read_degrees(node["azimuth_per_doppler_deg_s_m"])};
}

RadarCalibration read_radar(const Node& node) {
  RadarCalibration radar;
  radar.name = node["name"].text();
  radar.frame_id = node["frame_id"].text_or_empty();
  radar.yaw = read_degrees(node["yaw_deg"]);
  radar.axis = read_degrees(node["axis_deg"]);
  radar.x = read_quantity(node["x_m"]);
  radar.y = read_quantity(node["y_m"]);
  radar.time_offset = read_quantity(node["time_offset_s"]);
  radar.speed_factor = read_quantity(node["speed_factor"]);
  radar.theta_t = read_quantity(node["theta_t"]);
  radar.theta_ba = read_quantity(node["theta_ba"]);
  if (const auto elevation = node["travel_elevation_deg"].optional_number()) {
    radar.travel_elevation = radians(*elevation);
  }
  if (!node["nominal"].is_null()) radar.nominal = read_mount(node["nominal"]);
  radar.z = read_quantity(node["z_m"]);
  radar.roll = read_degrees(node["roll_deg"]);
  radar.pitch = read_degrees(node["pitch_deg"]);
  radar.rotation = read_rotation(node["rotation"]);
  radar.along_travel = read_quantity(node["along_travel_m"]);
  radar.across_travel = read_quantity(node["across_travel_m"]);
  radar.errors = read_errors(node["errors"]);
  return radar;
}

Alternative read_alternative(const Node& node) {
  return {node["radars"].list(read_radar), node["reason"].text_or_empty()};
}

Cure read_cure(const Node& node) {
  return {node["option"].text(), node["radar"].text_or_empty(), node["value"].text_or_empty()};
}

Finding read_finding(const Node& node) {
  return {node["code"].text(), node["radar"].text_or_empty(), node["message"].text(),
          node["cure"].list(read_cure)};
}

ClockSpan read_clock_span(const Node& node) {
  return {node["from_s"].number(), read_quantity(node["offset_s"]), read_quantity(node["drift"])};
}

std::array<Quantity, 3> read_triple(const Node& node) {
  if (node.is_null()) return {};
  const std::vector<Quantity> all = node.list(read_quantity);
  node.expect(all.size() == 3, "a list of three");
  return {all[0], all[1], all[2]};
}

DriveCalibration read_drive(const Node& node) {
  DriveCalibration drive{
      node["inputs"].list(&Node::text),
      node["time_offsets_s"].map(read_quantity),
      read_quantity(node["gyro_bias_rad_s"]),
      read_quantity(node["gyro_time_offset_s"]),
      read_quantity(node["gyro_scale"]),
      read_quantity(node["poses_time_offset_s"]),
      read_quantity(node["poses_scale"]),
      read_quantity(node["imu_time_offset_s"]),
      node["clocks"].map([](const Node& spans) { return spans.list(read_clock_span); })};
  drive.accelerometer_bias = read_triple(node["accelerometer_bias_m_s2"]);
  drive.imu_gyro_bias = read_triple(node["imu_gyro_bias_rad_s"]);
  drive.start_time = node["start_time_s"].optional_number();
  drive.lidar_time_offset = read_quantity(node["lidar_time_offset_s"]);
  return drive;
}

std::optional<SolverSummary> read_solver(const Node& node) {
  if (node.is_null()) return {};
  return SolverSummary{node["termination"].choice<Termination>(),
                       static_cast<int>(node["iterations"].whole_number()),
                       node["final_cost"].optional_number().value_or(NAN)};
}

std::optional<int> read_sign(const Node& node) {
  if (node.is_null()) return {};
  node.expect(node.number() == 1 || node.number() == -1, "1 or -1");
  return static_cast<int>(node.number());
}

std::optional<double> read_positive(const Node& node) {
  node.expect(node.is_null() || node.number() > 0, "above 0");
  return node.optional_number();
}

std::optional<double> read_not_negative(const Node& node) {
  node.expect(node.is_null() || node.number() >= 0, "0 or more");
  return node.optional_number();
}

InputOptions read_input_options(const Node& node) {
  InputOptions options;
  options.doppler_sign = read_sign(node["doppler_sign"]);
  options.azimuth_sign = read_sign(node["azimuth_sign"]);
  if (!node["axes"].is_null()) options.axes = node["axes"].choice<Axes>();
  options.upside_down = node["upside_down"].flag();
  options.rate = read_positive(node["rate_hz"]);
  options.window = read_not_negative(node["window_s"]);
  options.min_range = read_not_negative(node["min_range_m"]);
  options.inlier_threshold = read_positive(node["inlier_threshold_m_s"]);
  options.columns = node["columns"].map(&Node::text);
  options.units = node["units"].map(&Node::text);
  if (!node["fields"].is_null()) options.fields = node["fields"].text();
  if (!node["convention"].is_null()) options.convention = node["convention"].text();
  return options;
}

ReadOptions read_options(const Node& node) {
  ReadOptions options;
  options.all = read_input_options(node["all"]);
  options.radars = node["radars"].map(read_input_options);
  options.nominal = node["nominal"].list(read_mount);
  options.paper = node["paper"].flag().value_or(false);
  if (!node["seed"].is_null()) options.seed = node["seed"].whole_number();
  options.yaw_rate = read_input_options(node["yaw_rate"]);
  options.poses = read_input_options(node["poses"]);
  options.lidar = read_input_options(node["lidar"]);
  options.imu = read_input_options(node["imu"]);
  options.start = node["start_s"].optional_number();
  options.end = node["end_s"].optional_number();
  return options;
}

void check_names(const Node& root, const Calibration& calibration) {
  std::set<std::string> seen;
  for (const RadarCalibration& radar : calibration.radars) {
    root["radars"].expect(seen.insert(radar.name).second,
                          "a list that has '" + radar.name + "' only once");
  }
  root["radars"].expect(!seen.empty(), "a list of at least one radar");
  root["reference"].expect(seen.contains(calibration.reference), "the name of one of the radars");
}

Calibration read_calibration(const Node& root) {
  Calibration calibration;
  calibration.status = root["status"].choice<Status>();
  calibration.reference = root["reference"].text();
  calibration.frame = root["frame"].choice<Frame>();
  calibration.radars = root["radars"].list(read_radar);
  check_names(root, calibration);
  calibration.alternatives = root["alternatives"].list(read_alternative);
  calibration.advice = root["advice"].list(&Node::text);
  calibration.findings = root["findings"].list(read_finding);
  calibration.assumptions = root["assumptions"].list(&Node::text);
  if (!root["turn_signal"].is_null()) {
    calibration.turn_signal = root["turn_signal"].choice<TurnSignal>();
  }
  const auto is_placed = [&](const auto& one) {
    return one.x && one.name != calibration.reference;
  };
  calibration.metric =
      root["metric"].flag().value_or(std::ranges::any_of(calibration.radars, is_placed));
  calibration.wheel_speed_factor = read_quantity(root["wheel_speed_factor"]);
  calibration.mean_velocity_error = root["mean_velocity_error"].optional_number();
  calibration.drives = root["drives"].list(read_drive);
  calibration.solver = read_solver(root["solver"]);
  calibration.posterior = read_posterior(root["covariance"]);
  calibration.frame_id = root["frame_id"].text_or_empty();
  return calibration;
}

[[noreturn]] void refuse(const std::string& reason) {
  throw InputError(reason + "; give the file that 'radarcal calibrate --output' wrote");
}

void check_format(const nlohmann::json& json) {
  const nlohmann::json format =
      json.is_object() ? json.value("format", nlohmann::json()) : nlohmann::json();
  if (format == kCheckFormat) refuse("this is the result of a check, not of a calibration");
  if (format != kCalibrationFormat) {
    refuse(fmt::format(R"(not a calibration, as "format" is not "{}")", kCalibrationFormat));
  }
  const Node node = Node(json, "")["version"];
  node.expect(node.whole_number() >= 1, "1 or more");
  if (node.whole_number() > kFormatVersion) {
    throw InputError(fmt::format(
        "the file has format version {}, and radarcal {} reads up to version {}; update radarcal",
        node.whole_number(), version(), kFormatVersion));
  }
}

/// Before anything is built, since copying a value recurses.
void refuse_deep_nesting(const std::string& text) {
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '"') in_string = !in_string;
    if (in_string) {
      if (letter == '\\') ++i;
    } else if (letter == ']' || letter == '}') {
      --depth;
    } else if ((letter == '[' || letter == '{') && ++depth > kMaxDepth) {
      refuse(fmt::format("nested more than {} deep", kMaxDepth));
    }
  }
}

nlohmann::json parse_json(const std::string& text) {
  refuse_deep_nesting(text);
  try {
    return nlohmann::json::parse(text);
  } catch (const nlohmann::json::exception& error) {
    // The library's text starts with its own code in brackets, and can quote a huge token.
    const std::string what = error.what();
    refuse("not valid JSON (" + what.substr(what.find("] ") + 2, 200) + ")");
  }
}

}  // namespace

Result parse_result(const std::string& text, const std::string& where) {
  try {
    if (text.empty()) refuse("the file is empty");
    const nlohmann::json json = parse_json(text);
    check_format(json);
    const Node root(json, "");
    return {read_calibration(root), read_options(root["input_options"])};
  } catch (const InputError& error) {
    throw InputError(where + ": " + error.what());
  }
}

Result read_result(const std::string& path) {
  return parse_result(whole_file(path, kMaxBytes), path);
}

}  // namespace radarcal::io
