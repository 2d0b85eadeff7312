#include <fmt/core.h>

#include <functional>
#include <nlohmann/json.hpp>
#include <set>
#include <type_traits>
#include <utility>

#include "radarcal/io/read.hpp"
#include "read/input/file_bytes.hpp"
#include "support/angles.hpp"
#include "write/output/json.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

using Json = nlohmann::json;

constexpr std::size_t kMaxBytes = 16 << 20;
constexpr int kMaxDepth = 32;

/// A value and its place in the file, for messages. One that is absent counts as null.
class Node {
 public:
  Node(const Json& json, std::string place) : json_(&json), place_(std::move(place)) {}

  bool is_null() const { return json_->is_null(); }

  Node operator[](const std::string& key) const {
    static const Json kAbsent;
    expect(json_->is_object() || is_null(), "an object");
    const auto found = json_->find(key);
    return {found == json_->end() ? kAbsent : *found, place_.empty() ? key : place_ + "." + key};
  }

  std::string text() const {
    expect(json_->is_string(), "a string");
    return json_->get<std::string>();
  }
  std::string text_or_empty() const { return is_null() ? std::string() : text(); }

  double number() const {
    expect(json_->is_number(), "a number");
    return json_->get<double>();
  }
  std::optional<double> optional_number() const {
    return is_null() ? std::nullopt : std::optional(number());
  }

  std::uint64_t whole_number() const {
    expect(json_->is_number_unsigned(), "a whole number");
    return json_->get<std::uint64_t>();
  }

  std::optional<bool> flag() const {
    expect(json_->is_boolean() || is_null(), "true or false");
    return is_null() ? std::nullopt : std::optional(json_->get<bool>());
  }

  template <typename Enum>
  Enum choice() const {
    const std::optional<Enum> value = from_name<Enum>(text());
    expect(value.has_value(), "one of " + Json(names<Enum>()).dump());
    return *value;
  }

  /// What `read` makes of each element.
  template <typename Read, typename Item = std::decay_t<std::invoke_result_t<Read, const Node&>>>
  std::vector<Item> list(Read read) const {
    expect(json_->is_array() || is_null(), "a list");
    std::vector<Item> items;
    for (const Json& item : *json_) {
      items.push_back(std::invoke(read, Node(item, fmt::format("{}[{}]", place_, items.size()))));
    }
    return items;
  }

  /// What `read` makes of each member.
  template <typename Read, typename Item = std::decay_t<std::invoke_result_t<Read, const Node&>>>
  std::map<std::string, Item> map(Read read) const {
    expect(json_->is_object() || is_null(), "an object");
    std::map<std::string, Item> items;
    for (const auto& item : json_->items()) {
      items.emplace(item.key(), std::invoke(read, (*this)[item.key()]));
    }
    return items;
  }

  void expect(bool holds, const std::string& expected) const {
    if (holds) return;
    throw InputError(fmt::format("{} {} {}; correct it, or run 'radarcal calibrate' again", place_,
                                 is_null() ? "is missing, and must be" : "must be", expected));
  }

 private:
  const Json* json_;
  std::string place_;
};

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

Mount read_mount(const Node& node) {
  return {.name = node["name"].text(),
          .x = node["x_m"].number(),
          .y = node["y_m"].number(),
          .yaw = radians(node["yaw_deg"].number()),
          .z = node["z_m"].optional_number().value_or(0),
          .roll = radians(node["roll_deg"].optional_number().value_or(0)),
          .pitch = radians(node["pitch_deg"].optional_number().value_or(0)),
          .driver_axes = node["driver_axes"].flag().value_or(false)};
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
  return radar;
}

Alternative read_alternative(const Node& node) {
  return {node["radars"].list(read_radar), node["reason"].text_or_empty()};
}

Finding read_finding(const Node& node) {
  return {node["code"].text(), node["radar"].text_or_empty(), node["message"].text()};
}

DriveCalibration read_drive(const Node& node) {
  return {node["inputs"].list(&Node::text), node["time_offsets_s"].map(read_quantity),
          read_quantity(node["gyro_bias_rad_s"]), read_quantity(node["gyro_time_offset_s"])};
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
  return options;
}

ReadOptions read_options(const Node& node) {
  ReadOptions options;
  options.all = read_input_options(node["all"]);
  options.radars = node["radars"].map(read_input_options);
  options.nominal = node["nominal"].list(read_mount);
  options.paper = node["paper"].flag().value_or(false);
  if (!node["seed"].is_null()) options.seed = node["seed"].whole_number();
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

bool has_positions(const Calibration& calibration) {
  for (const RadarCalibration& radar : calibration.radars) {
    if (radar.x && radar.name != calibration.reference) return true;
  }
  return false;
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
  calibration.metric = root["metric"].flag().value_or(has_positions(calibration));
  calibration.wheel_speed_factor = read_quantity(root["wheel_speed_factor"]);
  calibration.mean_velocity_error = root["mean_velocity_error"].optional_number();
  calibration.drives = root["drives"].list(read_drive);
  return calibration;
}

[[noreturn]] void refuse(const std::string& reason) {
  throw InputError(reason + "; give the file that 'radarcal calibrate --output' wrote");
}

void check_format(const Json& json) {
  const Json format = json.is_object() ? json.value("format", Json()) : Json();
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

/// Passes over the text once without building anything, to find bad syntax and deep nesting.
class SyntaxCheck : public nlohmann::json_sax<Json> {
 public:
  bool null() override { return true; }
  bool boolean(bool) override { return true; }
  bool number_integer(number_integer_t) override { return true; }
  bool number_unsigned(number_unsigned_t) override { return true; }
  bool number_float(number_float_t, const string_t&) override { return true; }
  bool string(string_t&) override { return true; }
  bool binary(binary_t&) override { return true; }
  bool key(string_t&) override { return true; }
  bool start_object(std::size_t) override { return descend(1); }
  bool end_object() override { return descend(-1); }
  bool start_array(std::size_t) override { return descend(1); }
  bool end_array() override { return descend(-1); }

  bool parse_error(std::size_t, const std::string&, const Json::exception& error) override {
    // The library's text starts with its own code in brackets, and can quote a huge token.
    const std::string text = error.what();
    refuse("not valid JSON (" + text.substr(text.find("] ") + 2, 200) + ")");
  }

 private:
  bool descend(int levels) {
    depth_ += levels;
    if (depth_ > kMaxDepth) refuse(fmt::format("nested more than {} deep", kMaxDepth));
    return true;
  }

  int depth_ = 0;
};

}  // namespace

Result parse_result(const std::string& text, const std::string& where) {
  try {
    if (text.empty()) refuse("the file is empty");
    SyntaxCheck syntax;
    Json::sax_parse(text, &syntax);
    const Json json = Json::parse(text);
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
