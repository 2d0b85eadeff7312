#include <fmt/core.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <cmath>

#include "explain/check.hpp"
#include "radarcal/io/write.hpp"
#include "support/angles.hpp"
#include "write/output/escape.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

using Row = std::vector<std::string>;

std::size_t characters(const std::string& text) {
  return static_cast<std::size_t>(icu::UnicodeString::fromUTF8(text).countChar32());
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

template <typename Radar>
struct Column {
  const char* title;
  Quantity Radar::*field;
  bool is_angle = false;
  bool is_shown = true;
};

/// The column, shown only if a radar has a value in it.
template <typename Radar>
Column<Radar> if_any(const std::vector<Radar>& radars, Column<Radar> column) {
  // The reference's own zero is nothing to show.
  column.is_shown = std::ranges::any_of(radars, [&](const Radar& radar) {
    const Quantity& quantity = radar.*column.field;
    return quantity && (quantity->low != 0 || quantity->high != 0);
  });
  return column;
}

template <typename Radar>
void add_columns(const std::vector<Radar>& radars, const std::vector<Column<Radar>>& columns,
                 std::vector<Row>& rows) {
  for (const Column<Radar>& column : columns) {
    if (!column.is_shown) continue;
    rows.front().emplace_back(column.title);
    for (std::size_t i = 0; i < radars.size(); ++i) {
      const Quantity& quantity = radars[i].*column.field;
      rows[i + 1].push_back(column.is_angle ? angle_cell(quantity) : cell(quantity, 3));
    }
  }
}

/// Empty if it has no column to show.
std::string radars_table(const std::vector<RadarCalibration>& radars,
                         const std::vector<Column<RadarCalibration>>& columns) {
  std::vector<Row> rows = {{"radar"}};
  for (const RadarCalibration& radar : radars) rows.push_back({escape(radar.name)});
  add_columns(radars, columns, rows);
  return rows.front().size() > 1 && rows.size() > 1 ? table(rows) : "";
}

std::string quaternions_table(const std::vector<RadarCalibration>& radars) {
  std::vector<Row> rows = {{"radar", "quaternion x y z w", "± about x y z [deg]"}};
  for (const RadarCalibration& radar : radars) {
    if (!radar.rotation) continue;
    const auto [x, y, z, w] = radar.rotation->quaternion_xyzw;
    const auto width = [&](std::size_t axis) {
      return std::ceil(degrees(radar.rotation->half_widths.at(axis)) * 100) / 100;
    };
    rows.push_back({escape(radar.name), fmt::format("{:.5f} {:.5f} {:.5f} {:.5f}", x, y, z, w),
                    fmt::format("{:.2f} {:.2f} {:.2f}", width(0), width(1), width(2))});
  }
  return rows.size() > 1 ? table(rows) : "";
}

std::string mounts_tables(const std::vector<RadarCalibration>& radars, Frame frame) {
  using Radar = RadarCalibration;
  const bool against_sensor = is_sensor_frame(frame);
  std::vector<Radar> unplaced = radars;
  std::erase_if(unplaced, [](const Radar& radar) { return radar.x && radar.y; });
  const Column<Radar> axis{"axis [deg]", &Radar::axis, true};
  return radars_table(radars, {{"yaw [deg]", &Radar::yaw, true},
                               against_sensor ? if_any(radars, axis) : axis,
                               {"x [m]", &Radar::x},
                               {"y [m]", &Radar::y},
                               {"clock [s]", &Radar::time_offset}}) +
         radars_table(radars, {if_any(radars, {"roll [deg]", &Radar::roll, true}),
                               if_any(radars, {"pitch [deg]", &Radar::pitch, true}),
                               if_any(radars, {"z [m]", &Radar::z})}) +
         (against_sensor ? quaternions_table(radars) : "") +
         radars_table(unplaced, {if_any(unplaced, {"along travel [m]", &Radar::along_travel}),
                                 if_any(unplaced, {"across travel [m]", &Radar::across_travel})});
}

/// The clocks that the radars' table does not tell in full.
std::vector<std::string> clock_lines(const std::vector<DriveCalibration>& drives) {
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < drives.size(); ++i) {
    const std::string where = drives.size() > 1 ? fmt::format("drive {}, ", i + 1) : "";
    for (const auto& [name, offset] : {std::pair{"the poses", drives[i].poses_time_offset},
                                       std::pair{"the IMU", drives[i].imu_time_offset},
                                       std::pair{"the lidar", drives[i].lidar_time_offset}}) {
      if (offset) lines.push_back(fmt::format("{}{}: {} s", where, name, cell(offset, 3)));
    }
    for (const auto& [radar, spans] : drives[i].clocks) {
      for (const ClockSpan& span : spans) {
        lines.push_back(fmt::format("{}{} from {:.1f} s on: {} s", where, radar, span.from,
                                    cell(span.offset, 3)));
        if (span.drift) lines.back() += ", growing by " + cell(span.drift, 0, 1e6) + " ppm";
      }
    }
  }
  return lines;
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

std::string frame_of(const Calibration& calibration) {
  switch (calibration.frame) {
    case Frame::vehicle:
      return "the vehicle (origin on the rear axle, x forward, y left)";
    case Frame::poses:
      return "the sensor whose poses were given";
    case Frame::imu:
      return "the IMU";
    case Frame::lidar:
      return "the lidar";
    case Frame::reference:
      break;
  }
  return escape(calibration.reference) + " (x along its boresight, y left)";
}

std::string radars_with(const Check& check, Verdict verdict) {
  std::string text;
  for (const RadarCheck& radar : check.radars) {
    if (radar.verdict == verdict) text += (text.empty() ? "" : ", ") + escape(radar.name);
  }
  if (rig_decides(check, verdict)) text += text.empty() ? "the whole rig" : ", the whole rig";
  return text;
}

/// Of a long history, the newest drives and those that follow a step.
std::string history_table(const Check& check) {
  constexpr std::size_t kNewest = 15;
  if (check.history.size() < 2) return {};
  std::vector<Row> rows = {{"drive", "start", "verdict"}};
  for (const RadarCheck& radar : check.radars) rows[0].push_back(escape(radar.name));
  for (std::size_t d = 0; d < check.history.size(); ++d) {
    const auto steps = [&](const RadarCheck& one) { return one.step && one.step->drive == d; };
    if (d + kNewest < check.history.size() && std::ranges::none_of(check.radars, steps)) continue;
    const HistoryEntry& entry = check.history[d];
    const std::string date = date_of(entry.start_time);
    Row& row = rows.emplace_back(
        Row{escape(drive_name(entry)), date.empty() ? "-" : date, name_of(entry.verdict)});
    for (const RadarCheck& radar : check.radars) {
      const auto then = std::ranges::find(entry.radars, radar.name, &RadarCheck::name);
      row.push_back(angle_cell(then == entry.radars.end() ? Quantity() : then->yaw_change));
    }
  }
  return fmt::format("\nThat is the newest of {} drives. The changes of yaw [deg] over time:\n",
                     check.history.size()) +
         table(rows);
}

std::string headline(const Check& check) {
  const std::string radars = radars_with(check, check.verdict);
  switch (check.verdict) {
    case Verdict::holds:
      return std::ranges::all_of(check.radars, &RadarCheck::position_tested)
                 ? "The calibration holds for every radar.\n"
                 : "The calibration holds for every radar. That rests on yaw: not every position "
                   "was tested.\n";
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
  std::string text = headline(calibration) + mounts_tables(calibration.radars, calibration.frame) +
                     "\nIn the frame of " + frame_of(calibration) +
                     ".\nIntervals are 95%; a dash is not determined.\n" +
                     list("To add to the stamps", clock_lines(calibration.drives));
  // The rivals of an answer that stands were ruled out, and would only distract.
  if (calibration.status == Status::ambiguous) {
    for (const Alternative& alternative : calibration.alternatives) {
      text += "\nAnother answer: " + escape(alternative.reason) + "\n";
      text += mounts_tables(alternative.radars, calibration.frame);
    }
  }
  return text + remarks(calibration.findings, calibration.advice);
}

std::string summary(const Check& check) {
  std::vector<RadarCheck> radars = check.radars;
  if (check.rig) radars.emplace_back(*check.rig).name = "(whole rig)";
  std::vector<Row> rows = {{"radar", "verdict"}};
  for (const RadarCheck& radar : radars) {
    rows.push_back({escape(radar.name), name_of(radar.verdict)});
  }
  add_columns(radars,
              {{"yaw change [deg]", &RadarCheck::yaw_change, true},
               {"x change [m]", &RadarCheck::x_change},
               {"y change [m]", &RadarCheck::y_change},
               if_any(radars, {"z change [m]", &RadarCheck::z_change}),
               if_any(radars, {"roll change [deg]", &RadarCheck::roll_change, true}),
               if_any(radars, {"pitch change [deg]", &RadarCheck::pitch_change, true})},
              rows);
  std::string text = headline(check) + table(rows);
  text += fmt::format("\nTolerance: {:g} deg and {:g} m. ", degrees(check.tolerance.yaw),
                      check.tolerance.position);
  text += "Intervals are 95%; a dash is not determined.\n";
  if (check.mean_velocity_error) {
    text += fmt::format("Mean velocity error: {:.3f} m/s.\n", *check.mean_velocity_error);
  }
  return text + history_table(check) + remarks(check.calibration.findings, check.advice);
}

}  // namespace radarcal::io
