// What was found of each radar's own errors.

#include "support/angles.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

Table errors_table(const std::vector<RadarCalibration>& radars) {
  Table table{"errors",
              {{"Doppler bias", {" m/s", 1, 3}},
               {"Doppler scale", kFactor},
               {"Doppler lag", kSeconds},
               {"azimuth scale", kFactor},
               {"height of objects", {" m", 1, 2}},
               {"offset of detections", {" m", 1, 2}},
               {"azimuth per Doppler", {"°/(m/s)", degrees(1), 3}}},
              {},
              {"With 95% intervals. A scale is measured over true. The height is the RMS of the "
               "stationary objects above and below a radar without elevation. The mounts' "
               "intervals allow for all of these, determined or not."}};
  for (Table::Column& column : table.columns) column.is_optional = true;
  for (const RadarCalibration& radar : radars) {
    const RadarErrors& own = radar.errors;
    table.rows.push_back({radar.name,
                          {own.doppler_bias, own.doppler_scale, own.doppler_lag, own.azimuth_scale,
                           own.target_height, own.points_offset, own.azimuth_per_doppler}});
  }
  return table.pruned();
}

Html azimuth_plot(const RadarCalibration& radar, const Palette& palette, const Range& errors) {
  const std::size_t number = palette[radar.name];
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
  Plot plot(palette.label(radar.name), {kThirdWidth, 220},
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
    panels += azimuth_plot(radar, palette, errors.padded(0.5));
  }
  return figure(grid(3, panels),
                "By how much the azimuth is too large across the view, beyond what the yaw and the "
                "azimuth scale explain, with its 95% band. Where the band leaves the dashed line "
                "by tenths of a degree, something bends the beam: look at the bumper, its paint "
                "and the bracket on that "
                "side. Positive azimuths are to the left.");
}

}  // namespace

Html errors_section(const Calibration& calibration, const Palette& palette) {
  return folded_section("own-errors", "Each radar's Doppler and azimuth errors",
                        tables_markup({errors_table(calibration.radars)}, palette) +
                            azimuth_curves(calibration.radars, palette));
}

}  // namespace radarcal::io::report
