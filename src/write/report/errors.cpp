// What was found of each radar's own errors, and of clocks that drift or jump.
#include <algorithm>
#include <array>

#include "support/angles.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

struct ErrorColumn {
  const char* heading;
  Quantity RadarErrors::*field;
  Unit unit;
};

constexpr std::array<ErrorColumn, 7> kErrorColumns = {{
    {"Doppler bias [m/s]", &RadarErrors::doppler_bias, {" m/s", 1, 3}},
    {"Doppler scale", &RadarErrors::doppler_scale, kFactor},
    {"Doppler lag [s]", &RadarErrors::doppler_lag, kSeconds},
    {"Azimuth scale", &RadarErrors::azimuth_scale, kFactor},
    {"Target height [m]", &RadarErrors::target_height, {" m", 1, 2}},
    {"Points' offset [m]", &RadarErrors::points_offset, {" m", 1, 2}},
    {"Azimuth per Doppler [°/(m/s)]",
     &RadarErrors::azimuth_per_doppler,
     {"°/(m/s)", degrees(1), 3}},
}};

Html errors_table(const std::vector<RadarCalibration>& radars, const Palette& palette) {
  std::vector<std::string> headings = {"Radar"};
  std::vector<Html> cells(radars.size());
  for (const ErrorColumn& column : kErrorColumns) {
    const auto has_it = [&](const auto& radar) { return (radar.errors.*column.field).has_value(); };
    if (std::ranges::none_of(radars, has_it)) continue;
    headings.emplace_back(column.heading);
    for (std::size_t i = 0; i < radars.size(); ++i) {
      cells[i] += quantity_cell(radars[i].errors.*column.field, column.unit);
    }
  }
  if (headings.size() == 1) return {};
  Html rows;
  for (std::size_t i = 0; i < radars.size(); ++i) {
    rows +=
        html("<tr>{}{}</tr>\n", radar_heading(palette[radars[i].name], radars[i].name), cells[i]);
  }
  return table("errors", headings, rows) +
         note(
             "With 95% intervals. A scale is measured over true; the height is the RMS of the "
             "targets above and below a radar without elevation. The mounts' intervals allow for "
             "all of these, determined or not.");
}

Html azimuth_plot(const RadarCalibration& radar, std::size_t number, const Range& errors) {
  const std::vector<AzimuthError>& curve = radar.errors.azimuth_curve;
  if (curve.empty()) return {};
  Range azimuths;
  std::vector<Point> line;
  std::vector<Point> band;
  for (const AzimuthError& point : curve) {
    const double azimuth = degrees(point.azimuth);
    azimuths.include(azimuth);
    line.push_back({azimuth, degrees(point.error.value)});
    band.push_back({azimuth, degrees(point.error.high)});
    band.insert(band.begin(), {azimuth, degrees(point.error.low)});
  }
  azimuths = azimuths.padded(60);
  Plot plot(radar.name, {kThirdWidth, 220},
            {"azimuth [°]", azimuths, azimuths.span() > 200 ? 90.0 : 30.0}, {"error [°]", errors});
  plot.area({band}, "doubt " + colour_of(number));
  plot.line({{azimuths.low, 0}, {azimuths.high, 0}}, "dashed ink");
  plot.line(line, colour_of(number));
  const double reach = azimuths.span() / static_cast<double>(2 * curve.size());
  for (const AzimuthError& point : curve) {
    const double azimuth = degrees(point.azimuth);
    plot.probe({azimuth - reach, azimuth + reach},
               fmt::format("at {}°: {}", fixed(azimuth, 0), describe(point.error, kDegrees)));
  }
  return plot.svg();
}

Html azimuth_curves(const std::vector<RadarCalibration>& radars, const Palette& palette) {
  Range errors{0, 0};
  for (const RadarCalibration& radar : radars) {
    for (const AzimuthError& point : radar.errors.azimuth_curve) {
      errors.include(degrees(point.error.low));
      errors.include(degrees(point.error.high));
    }
  }
  Html panels;
  for (const RadarCalibration& radar : radars) {
    panels += azimuth_plot(radar, palette[radar.name], errors.padded(0.5));
  }
  return figure(grid(3, panels),
                "By how much the azimuth is too large across the view, beyond what the yaw and the "
                "azimuth scale explain, with its 95% band. Where the band leaves the dashed line "
                "by tenths of a degree, "
                "something bends the beam: look at the bumper, its paint and the bracket on that "
                "side. Positive azimuths are to the left.");
}

}  // namespace

Html errors_section(const Calibration& calibration, const Palette& palette) {
  return section(
      "own-errors", "Each radar's own errors",
      errors_table(calibration.radars, palette) + azimuth_curves(calibration.radars, palette));
}

Html clocks_section(const Calibration& calibration, const Palette& palette) {
  constexpr Unit kPartsPerMillion{" ppm", 1e6, 0};
  Html rows;
  for (std::size_t drive = 0; drive < calibration.drives.size(); ++drive) {
    for (const auto& [radar, spans] : calibration.drives[drive].clocks) {
      for (const ClockSpan& span : spans) {
        rows +=
            html("<tr>{}<td>{}</td><td>{}</td>{}{}</tr>\n", radar_heading(palette[radar], radar),
                 drive + 1, fixed(span.from, 1), quantity_cell(span.offset, kSeconds),
                 span.drift ? quantity_cell(span.drift, kPartsPerMillion)
                            : html("<td class='absent'>none seen</td>"));
      }
    }
  }
  if (rows.empty()) return {};
  return section(
      "clocks", "Clocks that drift or jump",
      table("spans", {"Radar", "Drive", "From [s]", "Time offset [s]", "Drift [ppm]"}, rows) +
          note("Each row is a stretch over which the clock runs evenly, from that many seconds "
               "after the drive's first scan. Its offset is added to the stamps at its start."));
}

}  // namespace radarcal::io::report
