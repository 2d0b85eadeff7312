// The page: its sections in order, and the record of what produced it.
#include <fmt/ranges.h>
#include <array>
#include "radarcal/io/write.hpp"
#include "write/output/names.hpp"
#include "write/report/sections.hpp"
#include "write/report/style.hpp"

namespace radarcal::io {
namespace report {
namespace {

Html entry(std::string_view term, std::string_view value, std::string_view style = "plain") {
  if (value.empty()) return {};
  return html("<dt>{}</dt><dd class='{}'>{}</dd>\n", term, style, value);
}

std::string joined(const std::vector<std::string>& items, const char* between) {
  return fmt::format("{}", fmt::join(items, between));
}

std::string in_words(const InputOptions& options) {
  std::vector<std::string> words;
  const auto add = [&](const char* name, const auto& value, const char* unit) {
    if (value) words.push_back(fmt::format("{} {}{}", name, *value, unit));
  };
  add("Doppler sign", options.doppler_sign, "");
  add("azimuth sign", options.azimuth_sign, "");
  if (options.axes) words.push_back("axes " + name_of(*options.axes));
  if (options.upside_down) words.emplace_back(*options.upside_down ? "upside down" : "upright");
  add("rate", options.rate, " Hz");
  add("window", options.window, " s");
  add("minimum range", options.min_range, " m");
  add("inlier threshold", options.inlier_threshold, " m/s");
  add("fields", options.fields, "");
  for (const auto& [role, name] : options.columns) words.push_back(role + " from column " + name);
  for (const auto& [role, unit] : options.units) words.push_back(role + " in " + unit);
  return joined(words, ", ");
}

const char* in_words(TurnSignal signal) {
  constexpr std::array kSources = {"none",
                                   "the velocities, assuming no side slip",
                                   "the radars' own detections",
                                   "the gyro",
                                   "the trajectory",
                                   "the IMU"};
  return kSources.at(static_cast<std::size_t>(signal));
}

Html drive_entries(const DriveCalibration& drive, const std::string& name, bool several) {
  constexpr Unit kRate{"°/s", kDegrees.per_si, 3};
  std::vector<std::string> offsets;
  offsets.reserve(drive.time_offsets.size());
  for (const auto& [radar, offset] : drive.time_offsets) {
    offsets.push_back(radar + ": " + describe(offset, kSeconds));
  }
  Html entries = entry(name, joined(drive.inputs, "\n"), "code");
  if (several) entries += entry(name + ", time offsets", joined(offsets, "\n"));
  const auto add = [&](const char* term, const Quantity& quantity, const Unit& unit) {
    if (quantity) entries += entry(term, describe(quantity, unit));
  };
  add("Gyro bias", drive.gyro_bias, kRate);
  add("Gyro scale", drive.gyro_scale, kFactor);
  add("Unit of the trajectory", drive.poses_scale, {" m", 1, 4});
  return entries;
}

std::string in_words(const SolverSummary& solver) {
  constexpr std::array kEndings = {"converged after", "stopped at its limit of", "failed after"};
  return fmt::format("Ceres {} {} iteration{}, at a cost of {:.6g}",
                     kEndings.at(static_cast<std::size_t>(solver.termination)), solver.iterations,
                     solver.iterations == 1 ? "" : "s", solver.final_cost);
}

Html record_section(const Calibration& calibration, const ReadOptions& options,
                    const std::optional<double>& velocity_error, const std::string& command) {
  Html entries = entry("Command", command, "code");
  const bool several = calibration.drives.size() > 1;
  for (std::size_t i = 0; i < calibration.drives.size(); ++i) {
    entries += drive_entries(calibration.drives[i],
                             several ? fmt::format("Drive {}", i + 1) : "Inputs", several);
  }
  entries += entry("Options for all radars", in_words(options.all));
  for (const auto& [radar, own] : options.radars) {
    entries += entry("Options for " + radar, in_words(own));
  }
  entries += entry("Options for the yaw rate", in_words(options.yaw_rate));
  entries += entry("Options for the trajectory", in_words(options.poses));
  entries += entry("Options for the IMU", in_words(options.imu));
  entries += entry("Options for the lidar", in_words(options.lidar));
  if (options.start)
    entries += entry("Start", fmt::format("{:g} s into each drive", *options.start));
  if (options.end) entries += entry("End", fmt::format("{:g} s into each drive", *options.end));
  if (calibration.solver) entries += entry("Solver", in_words(*calibration.solver));
  entries += entry("Method", options.paper ? "the paper's steps and settings alone" : "");
  entries += entry("Yaw rate from", in_words(calibration.turn_signal));
  if (calibration.wheel_speed_factor) {
    entries += entry("Wheel speed factor", describe(calibration.wheel_speed_factor, kFactor));
  }
  if (velocity_error) entries += entry("Mean velocity error", fixed(*velocity_error, 3) + " m/s");
  entries += entry("Seed", std::to_string(options.seed));
  entries += entry("Version", std::string("radarcal ") + version());
  return section("record", "What produced this report", html("<dl>\n{}</dl>\n", entries));
}

/// What users read, and then, folded, what developers do. `given` names the nominal mounts.
Html evidence_sections(const Calibration& calibration, const Palette& palette, const char* given) {
  const Diagnostics none;
  const Diagnostics& diagnostics = calibration.diagnostics ? *calibration.diagnostics : none;
  const Evidence evidence{calibration, diagnostics, palette,
                          diagnostics.before_is_nominal ? given : "a first guess", given};
  return section("clocks", "Clocks over time",
                 tables_markup({clocks_table(calibration)}, palette)) +
         lidar_section(evidence) + map_section(evidence) + comparison_section(evidence) +
         drive_section(evidence) +
         section("assumptions", "What the answer rests on", bullets("", calibration.assumptions)) +
         errors_section(calibration, palette) + radars_section(evidence) +
         residuals_section(evidence) + progress_section(evidence) + cost_section(evidence);
}

std::string page(std::string_view title, const Html& content) {
  // The policy forbids scripts and the network, whatever the content.
  return html(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
{2}<main>
<p class='masthead'>{0}</p>
{3}</main>
</body>
</html>
)",
              title, Html{kStyleSheet}, Html{kPatterns}, content)
      .source;
}

}  // namespace
}  // namespace report

std::string to_html(const Result& result, const std::string& command) {
  using namespace report;
  const Calibration& calibration = result.calibration;
  Palette palette;
  palette.add(calibration.radars);
  // The alternatives to an answer that stands were ruled out, and can wait.
  const bool is_ambiguous = calibration.status == Status::ambiguous;
  const NominalRig nominal = nominal_rig(result);
  Html content = overview(calibration, nominal, palette);
  if (is_ambiguous) content += alternatives_section(calibration, palette);
  content += rig_section(calibration, nominal, palette);
  content += nominal_section(calibration, nominal, palette);
  content += evidence_sections(calibration, palette, "the nominal mounts");
  if (!is_ambiguous) content += alternatives_section(calibration, palette);
  content +=
      record_section(calibration, result.read_options, calibration.mean_velocity_error, command);
  return page("radarcal · calibration report", content);
}

std::string to_html(const Check& check, const Result& stored, const std::string& command) {
  using namespace report;
  const Calibration& fresh = check.calibration;
  Palette palette;
  palette.add(stored.calibration.radars);
  palette.add(check.radars);
  palette.add(fresh.radars);
  Html content = overview(check, palette);
  content += history_section(check, palette);
  content += changes_section(check, palette);
  content += rig_section(check, stored.calibration, palette);
  content += section("fresh", "What the new data give by themselves",
                     tables_markup(mounts_tables(fresh), palette));
  content += evidence_sections(fresh, palette, "the stored mounts");
  content += record_section(fresh, stored.read_options, check.mean_velocity_error, command);
  return page("radarcal · check report", content);
}

}  // namespace radarcal::io
