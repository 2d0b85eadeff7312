#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "radarcal/io/write.hpp"
#include "support/angles.hpp"
#include "write/output/escape.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

using Row = std::vector<std::string>;

std::size_t characters(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xc0) != 0x80; });
}

/// The first column is aligned left and the others right.
std::string table(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], characters(row[i]));
    }
  }
  std::string text = "\n";
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - characters(row[i]), ' ');
      text += i == 0 ? "  " + row[i] + padding : "   " + padding + row[i];
    }
    text += '\n';
  }
  return text;
}

std::string cell(const Quantity& quantity, int decimals, double scale = 1) {
  if (!quantity) return "-";
  const double steps = std::pow(10, decimals);
  // Adding zero turns a negative zero into a plain one.
  const double value = std::round(quantity->value * scale * steps) / steps + 0.0;
  const double reach = std::max(quantity->high - quantity->value, quantity->value - quantity->low);
  if (reach <= 0) return fmt::format("{:.{}f}", value, decimals);
  // Rounded up, so that an interval never looks narrower than it is.
  const double shown = std::max(1.0, std::ceil(reach * scale * steps - 1e-6)) / steps;
  return fmt::format("{:.{}f} ± {:.{}f}", value, decimals, shown, decimals);
}

std::string angle_cell(const Quantity& quantity) { return cell(quantity, 2, degrees(1)); }

std::string mounts_table(const std::vector<RadarCalibration>& radars) {
  std::vector<Row> rows = {{"radar", "yaw [deg]", "axis [deg]", "x [m]", "y [m]", "clock [s]"}};
  for (const RadarCalibration& radar : radars) {
    rows.push_back({escape(radar.name), angle_cell(radar.yaw), angle_cell(radar.axis),
                    cell(radar.x, 3), cell(radar.y, 3), cell(radar.time_offset, 3)});
  }
  return table(rows);
}

std::string list(const std::string& title, const std::vector<std::string>& items) {
  if (items.empty()) return {};
  std::string text = "\n" + title + ":\n";
  for (const std::string& item : items) text += "  - " + escape(item) + "\n";
  return text;
}

std::string remarks(const std::vector<Finding>& findings, const std::vector<std::string>& advice) {
  std::vector<std::string> sentences;
  for (const Finding& finding : findings) {
    if (std::ranges::find(advice, finding.message) != advice.end()) continue;
    const bool names_radar = finding.message.find(finding.radar) != std::string::npos;
    sentences.push_back(names_radar ? finding.message : finding.radar + ": " + finding.message);
  }
  return list("Findings", sentences) + list("Advice", advice);
}

std::string headline(const Calibration& calibration) {
  const std::size_t count = calibration.radars.size();
  if (calibration.status == Status::ok) {
    return fmt::format("OK: calibrated {} radar{}.\n", count, count == 1 ? "" : "s");
  }
  return calibration.status == Status::ambiguous
             ? "Ambiguous: more than one answer fits the data.\n"
             : "Undetermined: the data do not determine the whole answer.\n";
}

std::string legend(const Calibration& calibration) {
  const std::string frame =
      calibration.frame == Frame::vehicle
          ? "the vehicle (origin on the rear axle, x forward, y left)"
          : escape(calibration.reference) + " (x along its boresight, y left)";
  return "\nIn the frame of " + frame + ".\nIntervals are 95%; a dash is not determined.\n";
}

std::string radars_with(const Check& check, Verdict verdict) {
  std::string text;
  for (const RadarCheck& radar : check.radars) {
    if (radar.verdict == verdict) text += (text.empty() ? "" : ", ") + escape(radar.name);
  }
  return text;
}

std::string headline(const Check& check) {
  const std::string radars = radars_with(check, check.verdict);
  switch (check.verdict) {
    case Verdict::holds:
      return "The calibration holds for every radar.\n";
    case Verdict::moved:
      return "The calibration no longer holds. Moved: " + radars + ".\n";
    case Verdict::missing:
      return "The calibration is not confirmed. Missing from this drive: " + radars + ".\n";
    case Verdict::unknown:
      break;
  }
  return "The calibration is not confirmed. This drive cannot tell for: " + radars + ".\n";
}

}  // namespace

std::string summary(const Calibration& calibration) {
  std::string text = headline(calibration) + mounts_table(calibration.radars) + legend(calibration);
  // The rivals of an answer that stands were ruled out, and would only distract.
  if (calibration.status == Status::ambiguous) {
    for (const Alternative& alternative : calibration.alternatives) {
      text += "\nAnother answer: " + escape(alternative.reason) + "\n";
      text += mounts_table(alternative.radars);
    }
  }
  return text + remarks(calibration.findings, calibration.advice);
}

std::string summary(const Check& check) {
  std::vector<Row> rows = {
      {"radar", "verdict", "yaw change [deg]", "x change [m]", "y change [m]"}};
  for (const RadarCheck& radar : check.radars) {
    rows.push_back({escape(radar.name), name_of(radar.verdict), angle_cell(radar.yaw_change),
                    cell(radar.x_change, 3), cell(radar.y_change, 3)});
  }
  std::string text = headline(check) + table(rows);
  text += fmt::format("\nTolerance: {:g} deg and {:g} m. ", degrees(check.tolerance.yaw),
                      check.tolerance.position);
  text += "Intervals are 95%; a dash is not determined.\n";
  if (check.mean_velocity_error) {
    text += fmt::format("Mean velocity error: {:.3f} m/s.\n", *check.mean_velocity_error);
  }
  return text + remarks(check.calibration.findings, check.advice);
}

}  // namespace radarcal::io
