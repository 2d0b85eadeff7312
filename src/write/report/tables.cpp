#include "write/report/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "write/output/names.hpp"
#include "write/output/sensor_frame.hpp"

namespace radarcal::io::report {
namespace {

constexpr bool kOptional = true;
constexpr bool kMayWrap = true;

/// The reference's own zero is nothing to show.
bool is_informative(const Quantity& quantity) {
  return quantity && (quantity->low != 0 || quantity->high != 0);
}

/// The time offsets of the sensors that are no radars. That of the frame's is never left out.
std::vector<std::pair<std::string, Quantity>> other_clocks(const DriveCalibration& drive,
                                                           Frame frame) {
  std::vector<std::pair<std::string, Quantity>> clocks;
  for (const Frame sensor : {Frame::lidar, Frame::poses, Frame::imu}) {
    const Quantity& offset = time_offset_of(sensor, drive);
    if (offset || sensor == frame)
      clocks.emplace_back(fmt::format("({})", noun_of(sensor, "trajectory")), offset);
  }
  if (drive.gyro_time_offset) clocks.emplace_back("(gyro)", drive.gyro_time_offset);
  return clocks;
}

Table poses_table(const std::vector<RadarCalibration>& radars) {
  const bool is_planar = !is_in_space(radars);
  Table table{"mounts",
              {{"roll", kDegrees, is_planar},
               {"pitch", kDegrees, is_planar},
               {"yaw", kDegrees},
               {"x", kMetres, !kOptional, kMayWrap},
               {"y", kMetres},
               {"z", kMetres, is_planar},
               {"time offset", kSeconds}}};
  for (const RadarCalibration& radar : radars) {
    // A rotation can be determined where its Euler angles are singular.
    const auto angle = [&](const Quantity& one) {
      return !one && radar.rotation ? Cell("", "see quaternion") : Cell(one);
    };
    table.rows.push_back({radar.name,
                          {angle(radar.roll), angle(radar.pitch), angle(radar.yaw), radar.x,
                           radar.y, radar.z, radar.time_offset}});
  }
  return table;
}

Table quaternions_table(const std::vector<RadarCalibration>& radars) {
  Table table{"quaternions", {{"rotation as a quaternion (x y z w)"}}};
  for (const RadarCalibration& radar : radars) {
    if (!radar.rotation) continue;
    const auto [x, y, z, w] = radar.rotation->quaternion_xyzw;
    const auto [about_x, about_y, about_z] = radar.rotation->half_widths;
    const Cell cell(fmt::format("{} {} {} {}", fixed(x, 5), fixed(y, 5), fixed(z, 5), fixed(w, 5)),
                    fmt::format("±{}°, ±{}°, ±{}° about x, y, z", rounded_up(about_x, kDegrees),
                                rounded_up(about_y, kDegrees), rounded_up(about_z, kDegrees)));
    table.rows.push_back({radar.name, {cell}});
  }
  return table;
}

/// What is known of the radars that have no position.
Table partial_table(const std::vector<RadarCalibration>& radars, const std::string& reference) {
  Table table{"partial",
              {{"axis", kDegrees, kOptional},
               {"along travel", kMetres, kOptional},
               {"across travel", kMetres, kOptional}}};
  for (const RadarCalibration& radar : radars) {
    if ((radar.x && radar.y) || radar.name == reference) continue;
    table.rows.push_back({radar.name, {radar.axis, radar.along_travel, radar.across_travel}});
  }
  table = table.pruned();
  if (table.rows.empty()) return table;
  if (table.columns.front().name == "axis") {
    table.notes.push_back("The axis is the direction of the line through the radar and " +
                          in_quotes(reference) + ".");
  }
  if (table.columns.back().name != "axis") {
    table.notes.push_back("Distances are from " + in_quotes(reference) +
                          ", in the direction of travel and to the left of it.");
  }
  return table;
}

}  // namespace

std::string fixed(double value, int decimals) {
  if (!std::isfinite(value)) return "–";
  const std::string digits = fmt::format("{:.{}f}", value, decimals);
  const bool zero = digits.find_first_not_of("-0.") == std::string::npos;
  return zero && digits.front() == '-' ? digits.substr(1) : digits;
}

std::string rounded_up(double width, const Unit& unit) {
  const double steps = std::pow(10, unit.decimals);
  const double count = std::ceil(width * unit.per_si * steps - 1e-6);
  return fixed(std::max(count, width > 0 ? 1.0 : 0.0) / steps, unit.decimals);
}

double margin_of(const Quantity& quantity) {
  return quantity ? std::max(quantity->high - quantity->value, quantity->value - quantity->low) : 0;
}

std::string in_quotes(const std::string& name) { return "“" + name + "”"; }

std::string Table::Column::heading() const {
  const std::string symbol = unit.symbol;
  return symbol.empty() ? name : name + " [" + symbol.substr(symbol.front() == ' ' ? 1 : 0) + "]";
}

Table Table::pruned() const {
  Table table = *this;
  for (auto i = std::ssize(columns); i-- > 0;) {
    const auto shows = [&](const Row& row) { return is_informative(row.cells[i].quantity); };
    if (!columns[i].is_optional || std::ranges::any_of(rows, shows)) continue;
    table.columns.erase(table.columns.begin() + i);
    for (Row& row : table.rows) row.cells.erase(row.cells.begin() + i);
  }
  if (table.columns.empty()) table.rows.clear();
  return table;
}

bool is_in_space(const std::vector<RadarCalibration>& radars) {
  return std::ranges::any_of(radars, [](const RadarCalibration& radar) {
    return radar.rotation ||
           std::ranges::any_of(std::array{radar.roll, radar.pitch, radar.z}, is_informative);
  });
}

std::string frame_in_words(const Calibration& calibration) {
  if (calibration.frame == Frame::reference)
    return "the frame of " + in_quotes(calibration.reference);
  if (calibration.frame == Frame::vehicle) return "the vehicle's frame";
  return std::string("the frame of the ") + noun_of(calibration.frame, "trajectory's sensor");
}

std::vector<Table> mounts_tables(const Calibration& calibration) {
  Table table = poses_table(calibration.radars);
  if (!calibration.drives.empty()) {
    for (const auto& [name, offset] : other_clocks(calibration.drives[0], calibration.frame)) {
      table.rows.push_back({name, {table.columns.size(), Cell("")}});
      table.rows.back().cells.back() = offset;
      table.subject = "sensor";
    }
  }
  const std::string axes =
      calibration.frame == Frame::vehicle     ? ": origin on the rear axle, x forward, y left"
      : calibration.frame == Frame::reference ? ": x along its boresight, y left"
      : calibration.frame_id.empty()          ? ""
                                              : " (frame id " + calibration.frame_id + ")";
  table.notes = {
      "In " + frame_in_words(calibration) + axes + ". Intervals are 95%.",
      is_in_space(calibration.radars) ? "The rotation is Rz(yaw) Ry(pitch) Rx(roll), as in URDF."
                                      : "The yaw counts counter-clockwise from x.",
      fmt::format("A sensor's stamp plus its time offset is the time on the clock of {}{}.",
                  in_quotes(calibration.reference),
                  calibration.drives.size() > 1 ? ", in the first drive" : "")};
  std::vector<Table> tables = {table.pruned(),
                               partial_table(calibration.radars, calibration.reference)};
  if (!is_sensor_frame(calibration.frame)) return tables;
  tables[0].notes.push_back(fmt::format("For the time on the {}'s clock, also subtract its offset.",
                                        noun_of(calibration.frame, "trajectory")));
  tables.push_back(quaternions_table(calibration.radars));
  return tables;
}

std::vector<Table> mounts_tables(const Alternative& alternative, const Calibration& calibration) {
  Table table = poses_table(alternative.radars);
  table.id = "alternative";
  table.columns.back().is_optional = true;
  table.notes = {"In the frame of " + in_quotes(calibration.reference) + "."};
  return {table.pruned(), partial_table(alternative.radars, calibration.reference)};
}

Table clocks_table(const Calibration& calibration) {
  Table table{
      "clocks",
      {{"drive"}, {"from [s]"}, {"time offset", kSeconds}, {"drift", {" ppm", 1e6}, kOptional}},
      {},
      {"A clock's offset holds from that many seconds after its drive's first scan."},
      "clock"};
  for (std::size_t i = 0; i < calibration.drives.size(); ++i) {
    const auto add = [&](const std::string& name, const ClockSpan& span) {
      table.rows.push_back({name,
                            {std::to_string(i + 1), fixed(span.from, 1), span.offset,
                             span.drift ? Cell(span.drift) : Cell("", "none seen")}});
    };
    for (const auto& [name, offset] : other_clocks(calibration.drives[i], calibration.frame)) {
      if (i > 0) add(name, {0, offset});
    }
    for (const auto& [radar, spans] : calibration.drives[i].clocks) {
      for (const ClockSpan& span : spans) add(radar, span);
    }
  }
  return table.pruned();
}

Table changes_table(const Check& check) {
  Table table{"changes",
              {{"verdict"},
               {"roll change", kDegrees, kOptional},
               {"pitch change", kDegrees, kOptional},
               {"yaw change", kDegrees},
               {"x change", kMetres, !kOptional, kMayWrap},
               {"y change", kMetres},
               {"z change", kMetres, kOptional}}};
  const auto add = [&](const std::string& name, const RadarCheck& one) {
    const bool in_part = one.verdict == Verdict::holds && !one.position_tested;
    table.rows.push_back(
        {name,
         {Cell(name_of(one.verdict), in_part ? "angles only" : ""), one.roll_change,
          one.pitch_change, one.yaw_change, one.x_change, one.y_change, one.z_change}});
  };
  for (const RadarCheck& radar : check.radars) add(radar.name, radar);
  table.notes = {
      fmt::format("New minus stored, with 95% intervals. The tolerance is {:g}° and {:g} m.",
                  degrees(check.tolerance.yaw), check.tolerance.position)};
  if (check.rig) {
    add("(whole rig)", *check.rig);
    table.notes.emplace_back("The row of the whole rig has the change that all radars share.");
  }
  return table.pruned();
}

}  // namespace radarcal::io::report
