#include "write/output/json.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "radarcal/io/write.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"
#include "write/output/scratch_folder.hpp"

namespace radarcal::io {
namespace {

using Json = nlohmann::json;
using ::testing::IsSubstring;

Estimate around(double value, double reach) { return {value, value - reach, value + 2 * reach}; }

/// Every field that is stored differs from its default.
Result full_result() {
  const Mount nominal = {"left", 3.5, 0.8, radians(45), 0.5, radians(180), radians(-3)};
  const RadarCalibration left = {
      .name = "left",
      .frame_id = "radar_left",
      .yaw = around(radians(88.2), radians(0.3)),
      .axis = around(radians(141), radians(1.2)),
      .x = around(-1.25, 0.03),
      .y = around(0.75, 0.04),
      .time_offset = around(0.012, 0.008),
      .speed_factor = around(1.002, 0.001),
      .theta_t = around(0.89, 0.02),
      .theta_ba = around(-1.54, 0.005),
      .travel_elevation = radians(1.5),
      .nominal = nominal,
      .z = around(0.5, 0.1),
      .roll = around(radians(179), radians(1)),
      .pitch = around(radians(-3), radians(0.5)),
      .rotation = Rotation{{0, 0.6, 0, 0.8}, {radians(1), 0, radians(2)}},
      .along_travel = around(-1, 0.25),
      .across_travel = around(2, 0.25),
      .errors = {around(0.05, 0.01),
                 around(1.02, 0.01),
                 around(0.1, 0.01),
                 around(0.98, 0.01),
                 around(1.5, 0.5),
                 {{radians(30), around(radians(0.4), radians(0.1))}}}};
  Result result;
  result.calibration = {
      .status = Status::ambiguous,
      .reference = "front",
      .frame = Frame::vehicle,
      .turn_signal = TurnSignal::gyro,
      .metric = true,
      .radars = {{.name = "front"}, left},
      .drives = {{{"a.csv", "b.csv"},
                  {{"front", std::nullopt}, {"left", around(0.012, 0.008)}},
                  around(0.001, 0.0001),
                  around(-0.11, 0.01),
                  around(1.01, 0.01),
                  around(0.08, 0.001),
                  around(7, 0.1),
                  around(-0.03, 0.001),
                  {{"left",
                    {{0, around(0.012, 0.008)}, {36, around(-0.2, 0.01), around(1e-4, 1e-5)}}}}}},
      .alternatives = {{{left}, "It turns more."}},
      .findings = {{"blind", "left", "It sees nothing.", {{"doppler-sign", "left", "-1"}}},
                   {"cut", "", "Cut."}},
      .advice = {"Drive on."},
      .assumptions = {"The platform is rigid."},
      .wheel_speed_factor = around(0.99, 0.002),
      .mean_velocity_error = 0.021,
      .solver = SolverSummary{Termination::iteration_limit, 50, 12.5}};
  result.read_options.all = {-1,  -1,  Axes::y_forward,      true,         10, 0.2,
                             1.5, 0.1, {{"doppler", "v r"}}, {{"t", "ms"}}};
  result.read_options.radars["left"].doppler_sign = 1;
  result.read_options.nominal = {nominal};
  result.read_options.nominal.push_back({"rear", std::nan(""), 0, kPi, std::nan("")});
  result.read_options.all.fields = "x,y,doppler,_";
  result.read_options.yaw_rate.units = {{"yaw_rate", "deg/s"}};
  result.read_options.poses.rate = 10;
  result.read_options.imu.columns = {{"t", "gps_time"}};
  result.read_options.start = 5;
  result.read_options.end = 65;
  result.read_options.paper = true;
  result.read_options.seed = std::numeric_limits<std::uint64_t>::max();
  return result;
}

std::string error_of(const std::string& text) {
  try {
    parse_result(text, "stored.json");
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string error_with(const std::string& place, const Json& value) {
  Json json = Json::parse(to_json(full_result()));
  json[Json::json_pointer(place)] = value;
  return error_of(json.dump());
}

TEST(ResultJson, HasTheFixedKeysInTheirUnits) {
  const Json json = Json::parse(to_json(full_result()));
  EXPECT_EQ(json.at("format"), "radarcal-calibration");
  EXPECT_EQ(json.at("version"), 1);
  EXPECT_EQ(json.at("status"), "ambiguous");
  EXPECT_EQ(json.at("reference"), "front");
  EXPECT_EQ(json.at("frame"), "vehicle");
  EXPECT_EQ(json.at("advice").at(0), "Drive on.");
  EXPECT_EQ(json.at("alternatives").at(0).at("reason"), "It turns more.");
  EXPECT_EQ(json.at("alternatives").at(0).at("radars").at(0), json.at("radars").at(1));
  EXPECT_EQ(json.at("drives").at(0).at("inputs").at(1), "b.csv");

  const Json& left = json.at("radars").at(1);
  EXPECT_EQ(left.at("yaw_deg"), Json::parse(R"({"value": 88.2, "low": 87.9, "high": 88.8})"));
  EXPECT_EQ(left.at("axis_deg").at("value"), 141);
  EXPECT_EQ(left.at("x_m").at("value"), -1.25);
  EXPECT_EQ(left.at("y_m").at("value"), 0.75);
  EXPECT_EQ(left.at("time_offset_s").at("value"), 0.012);
  EXPECT_EQ(left.at("theta_t").at("value"), 0.89);
  EXPECT_EQ(left.at("theta_ba").at("value"), -1.54);
  for (const char* key : {"yaw_deg", "axis_deg", "x_m", "y_m", "time_offset_s", "theta_t"}) {
    EXPECT_TRUE(json.at("radars").at(0).at(key).is_null()) << key;
  }
}

TEST(ResultJson, HasMountsInSpaceErrorsClocksAndCures) {
  const Json json = Json::parse(to_json(full_result()));
  const Json expected = Json::parse(R"({
    "/radars/1/z_m/value": 0.5, "/radars/1/roll_deg/high": 181, "/radars/1/pitch_deg/value": -3,
    "/radars/1/rotation": {"quaternion_xyzw": [0, 0.6, 0, 0.8], "half_widths_deg": [1, 0, 2]},
    "/radars/0/rotation": null, "/radars/0/z_m": null,
    "/radars/1/along_travel_m/value": -1, "/radars/1/across_travel_m/value": 2,
    "/radars/1/errors/doppler_bias_m_s/value": 0.05, "/radars/1/errors/azimuth_scale/value": 0.98,
    "/radars/1/errors/azimuth_curve/0":
        {"azimuth_deg": 30, "error_deg": {"value": 0.4, "low": 0.3, "high": 0.6}},
    "/drives/0/poses_time_offset_s/value": 0.08, "/drives/0/imu_time_offset_s/value": -0.03,
    "/drives/0/clocks/left/1/from_s": 36, "/drives/0/clocks/left/0/drift": null,
    "/findings/0/cure": [{"option": "doppler-sign", "radar": "left", "value": "-1"}],
    "/solver": {"termination": "iteration_limit", "iterations": 50, "final_cost": 12.5},
    "/input_options/nominal/1/x_m": null, "/input_options/imu/columns/t": "gps_time"})");
  for (const auto& item : expected.items()) {
    EXPECT_EQ(json.at(Json::json_pointer(item.key())), item.value()) << item.key();
  }
}

TEST(ResultJson, ReadsBackAllThatWasWritten) {
  const testing::ScratchFolder folder;
  const std::string text = to_json(full_result());
  const Result read = read_result(folder.write("result.json", text));
  EXPECT_EQ(to_json(read), text);
  EXPECT_NEAR(read.calibration.radars.at(1).yaw->value, radians(88.2), 1e-12);
  EXPECT_NEAR(read.calibration.radars.at(1).nominal->pitch, radians(-3), 1e-12);
  EXPECT_EQ(read.read_options.all.columns.at("doppler"), "v r");
  EXPECT_TRUE(std::isnan(read.read_options.nominal.at(1).z));
  EXPECT_EQ(read.read_options.all.min_range, 1.5);
  EXPECT_EQ(read.read_options.radars.at("left").doppler_sign, 1);
  EXPECT_FALSE(read.read_options.radars.at("left").axes);
  EXPECT_EQ(read.read_options.seed, std::numeric_limits<std::uint64_t>::max());
}

TEST(ResultJson, KeepsAnglesInTheirRangesAfterRounding) {
  Result result = full_result();
  result.calibration.radars[1].yaw = around(-kPi + 1e-15, radians(1));
  result.calibration.radars[1].axis = around(kPi - 1e-15, radians(1));
  const Json left = Json::parse(to_json(result))["radars"][1];
  EXPECT_EQ(left["yaw_deg"], Json::parse(R"({"value": 180, "low": 179, "high": 182})"));
  EXPECT_EQ(left["axis_deg"], Json::parse(R"({"value": 0, "low": -1, "high": 2})"));
}

TEST(ResultJson, WritesAnUnboundedQuantityAsNull) {
  Result result = full_result();
  result.calibration.radars[1].x->high = std::numeric_limits<double>::infinity();
  result.calibration.radars[1].yaw->value = std::numeric_limits<double>::quiet_NaN();
  const Json left = Json::parse(to_json(result))["radars"][1];
  EXPECT_TRUE(left["x_m"].is_null());
  EXPECT_TRUE(left["yaw_deg"].is_null());
}

TEST(ResultJson, TakesAnyBytesAsAName) {
  Result result = full_result();
  result.calibration.radars[1].name = "\"\\\x1b vorn-ü \xff";
  const std::string text = to_json(result);
  EXPECT_EQ(text.find('\x1b'), std::string::npos);
  EXPECT_EQ(parse_result(text, "").calibration.radars[1].name, "\"\\\x1b vorn-ü \uFFFD");
}

TEST(ReadResult, NeedsOnlyTheFixedKeysAndPassesOverNewOnes) {
  const Result result = parse_result(
      "\xef\xbb\xbf"
      R"({"format": "radarcal-calibration", "version": 1, "status": "ok", "later": [1],
          "reference": "a", "frame": "reference", "radars": [{"name": "a"},
          {"name": "b", "yaw_deg": {"value": 90, "low": 89, "high": 91}, "x_m": null}]})",
      "");
  EXPECT_DOUBLE_EQ(result.calibration.radars.at(1).yaw->value, kPi / 2);
  EXPECT_FALSE(result.calibration.radars.at(1).x);
  EXPECT_FALSE(result.calibration.metric);
}

TEST(ReadResult, NamesTheFileAndThePlace) {
  const auto expect = [](const char* place, const Json& value, const char* message) {
    EXPECT_PRED_FORMAT2(IsSubstring, message, error_with(place, value));
  };
  expect("/format", "other", "stored.json: not a calibration");
  expect("/format", "radarcal-check", "the result of a check");
  expect("/version", 2, "has format version 2");
  expect("/version", "1", "version must be a whole number");
  expect("/status", "fine", "status must be one of");
  expect("/reference", "rear", "reference must be the name of one of the radars");
  expect("/radars", Json::array(), "at least one radar");
  expect("/radars/1/name", "front", "'front' only once");
  expect("/radars/1/yaw_deg", 88, "radars[1].yaw_deg must be an object");
  expect("/radars/1/x_m/value", nullptr, "radars[1].x_m.value is missing");
  expect("/radars/1/x_m/low", 7, "radars[1].x_m must be an interval");
  expect("/input_options/all/doppler_sign", 0, "input_options.all.doppler_sign must be 1 or -1");
  expect("/radars/1/rotation/quaternion_xyzw", {0, 0, 0, 0}, "quaternion_xyzw must be of length 1");
  expect("/input_options/all/rate_hz", 0, "rate_hz must be above 0");
  EXPECT_PRED_FORMAT2(IsSubstring, "line 2", error_of("{\n  \"format\": radarcal}"));
  EXPECT_PRED_FORMAT2(IsSubstring, "not valid JSON", error_of("{\"version\": 1e999}"));
  EXPECT_PRED_FORMAT2(IsSubstring, "not a calibration", error_of("[]"));
  EXPECT_PRED_FORMAT2(IsSubstring, "nested more than", error_of(std::string(100000, '[')));
}

TEST(ReadResult, RefusesWhatIsNoSmallFile) {
  const testing::ScratchFolder folder;
  EXPECT_THROW(read_result(folder.path("absent.json")), InputError);
  EXPECT_THROW(read_result(folder.path()), InputError);
  EXPECT_THROW(read_result(folder.write("empty.json", "")), InputError);
  const std::string padded = to_json(full_result()) + std::string(32 << 20, ' ');
  EXPECT_THROW(read_result(folder.write("huge.json", padded)), InputError);
}

TEST(ReadResult, ThrowsOnlyInputErrorWhicheverValueHasTheWrongType) {
  const Json sound = Json::parse(to_json(full_result()));
  const Json leaves = sound.flatten();
  const Json wrong = Json::parse(R"([null, true, -1.5, "text", [0], {"a": []}])");
  Random random(1);
  int refused = 0;
  for (const auto& leaf : leaves.items()) {
    Json::json_pointer place(leaf.key());
    if (random.below(2) == 0) place.pop_back();
    Json changed = sound;
    changed[place] = wrong[random.below(6)];
    if (error_of(changed.dump()).starts_with("stored.json: ")) ++refused;
  }
  EXPECT_GT(refused, leaves.size() / 2);
}

TEST(CheckJson, HasAVerdictAndTheChangesForEachRadar) {
  Check check;
  check.verdict = Verdict::moved;
  check.radars = {{"left", Verdict::moved, around(radians(1), radians(0.1))},
                  {"rear", Verdict::missing}};
  check.mean_velocity_error = 0.25;
  const Json json = Json::parse(to_json(check));
  EXPECT_EQ(json.at("format"), "radarcal-check");
  EXPECT_EQ(json.at("verdict"), "moved");
  EXPECT_EQ(json.at("mean_velocity_error"), 0.25);
  EXPECT_EQ(json.at("tolerance").at("yaw_deg"), 0.5);
  EXPECT_EQ(json.at("radars").at(0).at("yaw_change_deg").at("value"), 1);
  EXPECT_TRUE(json.at("radars").at(0).at("x_change_m").is_null());
  EXPECT_EQ(json.at("radars").at(1).at("verdict"), "missing");
}

TEST(MonitorJson, IsOneLineAndGivesNoYawRateWithoutAScale) {
  MonitorState state = {.time = 1700000000.25, .calibration = full_result().calibration};
  const Motion motion = {.vx = 10, .yaw_rate = 0.5, .cov_xw = 0.125};
  const std::string line = to_json_line(state, motion, state.calibration);
  EXPECT_EQ(line.find('\n'), line.size() - 1);
  const Json json = Json::parse(line);
  EXPECT_EQ(json.at("time"), 1700000000.25);
  EXPECT_EQ(json.at("motion").at("yaw_rate"), 0.5);
  EXPECT_EQ(json.at("motion").at("covariance").at(2).at(0), 0.125);

  state.calibration.metric = false;
  const Json unscaled = Json::parse(to_json_line(state, motion, state.calibration)).at("motion");
  EXPECT_TRUE(unscaled.at("yaw_rate").is_null());
  EXPECT_EQ(unscaled.at("omega_gamma"), 0.5);
}

}  // namespace
}  // namespace radarcal::io
