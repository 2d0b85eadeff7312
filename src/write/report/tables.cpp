// The tables of mounts and of changes.
#include <algorithm>
#include <cmath>

#include "write/output/names.hpp"
#include "write/output/sensor_frame.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

template <typename Radar>
struct Column {
  const char* heading;
  Quantity Radar::*field;
  Unit unit;
};

/// A row for each radar, filled a column at a time.
template <typename Radar>
class RadarTable {
 public:
  explicit RadarTable(const std::vector<Radar>& radars) : radars_(radars), cells_(radars.size()) {}

  template <typename Cell>
  void add(const char* heading, Cell cell_of) {
    headings_.emplace_back(heading);
    for (std::size_t i = 0; i < radars_.size(); ++i) cells_[i] += cell_of(radars_[i]);
  }

  void add(const Column<Radar>& column) {
    add(column.heading,
        [&](const Radar& radar) { return quantity_cell(radar.*column.field, column.unit); });
  }

  /// The reference's own zero is nothing to show.
  void add_if_any(const Column<Radar>& column) {
    const auto has_value = [&](const Radar& radar) {
      const Estimate estimate = (radar.*column.field).value_or(Estimate{});
      return estimate.low != 0 || estimate.high != 0;
    };
    if (std::ranges::any_of(radars_, has_value)) add(column);
  }

  /// Empty without a column.
  Html markup(std::string_view id, const Palette& palette) const {
    Html rows;
    for (std::size_t i = 0; i < radars_.size() && headings_.size() > 1; ++i) {
      const std::string& name = radars_[i].name;
      rows += html("<tr>{}{}</tr>\n", radar_heading(palette[name], name), cells_[i]);
    }
    return table(id, headings_, rows);
  }

 private:
  const std::vector<Radar>& radars_;
  std::vector<std::string> headings_ = {"Radar"};
  std::vector<Html> cells_;
};

using Radar = RadarCalibration;

Html rotation_cell(const Radar& radar) {
  if (!radar.rotation) return quantity_cell({}, kDegrees);
  const auto [x, y, z, w] = radar.rotation->quaternion_xyzw;
  const auto width = [&](std::size_t axis) {
    return fixed(std::ceil(radar.rotation->half_widths.at(axis) * kDegrees.per_si * 100) / 100, 2);
  };
  return html("<td><b>{} {} {} {}</b> <small>±{}°, ±{}° and ±{}° about x, y and z</small></td>",
              fixed(x, 5), fixed(y, 5), fixed(z, 5), fixed(w, 5), width(0), width(1), width(2));
}

Html space_table(const Calibration& calibration, const Palette& palette) {
  RadarTable table(calibration.radars);
  table.add_if_any({"Roll [°]", &Radar::roll, kDegrees});
  table.add_if_any({"Pitch [°]", &Radar::pitch, kDegrees});
  table.add_if_any({"z [m]", &Radar::z, kMetres});
  const auto has_rotation = [](const Radar& radar) { return radar.rotation.has_value(); };
  if (is_of_a_sensor(calibration) && std::ranges::any_of(calibration.radars, has_rotation)) {
    table.add("Quaternion x y z w", rotation_cell);
  }
  const Html markup = table.markup("tilts", palette);
  return markup + note(markup.empty() ? ""
                                      : "The rotation is Rz(yaw) Ry(pitch) Rx(roll), so a positive "
                                        "pitch looks down where z is up.");
}

Html travel_table(std::vector<Radar> radars, const Palette& palette) {
  std::erase_if(radars, [](const Radar& radar) { return radar.x && radar.y; });
  RadarTable table(radars);
  table.add_if_any({"Along travel [m]", &Radar::along_travel, kMetres});
  table.add_if_any({"Across travel [m]", &Radar::across_travel, kMetres});
  const Html markup = table.markup("travel", palette);
  return markup + note(markup.empty() ? ""
                                      : "What is known where x or y is not: the distance from the "
                                        "reference in the direction of travel, and to its left.");
}

}  // namespace

bool is_of_a_sensor(const Calibration& calibration) { return is_sensor_frame(calibration.frame); }

std::string frame_in_words(const Calibration& calibration) {
  switch (calibration.frame) {
    case Frame::vehicle:
      return "the vehicle's frame";
    case Frame::poses:
      return "the frame of the sensor whose poses were given";
    case Frame::imu:
      return "the IMU's frame";
    case Frame::lidar:
      return "the lidar's frame";
    case Frame::reference:
      break;
  }
  return "the frame of " + in_quotes(calibration.reference);
}

Html mounts_table(std::string_view id, const std::vector<RadarCalibration>& radars,
                  const std::string& reference, const Palette& palette) {
  RadarTable table(radars);
  table.add({"Yaw [°]", &Radar::yaw, kDegrees});
  table.add({"x [m]", &Radar::x, kMetres});
  table.add({"y [m]", &Radar::y, kMetres});
  if (!reference.empty()) {
    table.add("Axis [°]", [&](const Radar& radar) {
      return radar.name == reference ? html("<td class='absent'>reference</td>")
                                     : quantity_cell(radar.axis, kDegrees);
    });
  }
  if (std::ranges::any_of(radars, [](const Radar& one) { return one.time_offset.has_value(); })) {
    table.add({"Time offset [s]", &Radar::time_offset, kSeconds});
  }
  return table.markup(id, palette);
}

Html mounts_tables(const Calibration& calibration, const Palette& palette) {
  if (calibration.radars.empty()) return {};
  const std::string reference = is_of_a_sensor(calibration) ? "" : calibration.reference;
  std::string remark = "With 95% intervals, in " + frame_in_words(calibration);
  if (!reference.empty()) {
    remark += fmt::format(
        ": {}, y left, angles counter-clockwise. The axis is the line from {} to the radar",
        calibration.frame == Frame::vehicle ? "origin on the rear axle, x forward"
                                            : "x along its boresight",
        in_quotes(reference));
  }
  remark += ". A time offset is added to the radar's stamps.";
  if (reference.empty() && calibration.drives.size() == 1) {
    const DriveCalibration& drive = calibration.drives.front();
    remark += " That of the other sensor is " +
              describe(time_offset_of(calibration.frame, drive), kSeconds) + ".";
  }
  return mounts_table("mounts", calibration.radars, reference, palette) + note(remark) +
         space_table(calibration, palette) + travel_table(calibration.radars, palette);
}

Html changes_table(const Check& check, const Palette& palette) {
  std::vector<RadarCheck> rows = check.radars;
  if (check.rig) rows.emplace_back(*check.rig).name = "(whole rig)";
  RadarTable table(rows);
  table.add("Verdict", [](const RadarCheck& radar) {
    const bool in_part = radar.verdict == Verdict::holds && !radar.position_tested;
    return html("<td class='{0}'>{0}{1}</td>", name_of(radar.verdict),
                in_part ? html(" <small>position not tested</small>") : Html());
  });
  table.add({"Change of yaw [°]", &RadarCheck::yaw_change, kDegrees});
  table.add({"Change of x [m]", &RadarCheck::x_change, kMetres});
  table.add({"Change of y [m]", &RadarCheck::y_change, kMetres});
  table.add_if_any({"Change of z [m]", &RadarCheck::z_change, kMetres});
  table.add_if_any({"Change of roll [°]", &RadarCheck::roll_change, kDegrees});
  table.add_if_any({"Change of pitch [°]", &RadarCheck::pitch_change, kDegrees});
  return table.markup("changes", palette) +
         note(fmt::format("New minus stored, against the rig as a whole, with 95% intervals. The "
                          "tolerance is {:g}° and {:g} m.",
                          check.tolerance.yaw * kDegrees.per_si, check.tolerance.position));
}

}  // namespace radarcal::io::report
