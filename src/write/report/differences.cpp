// Differences between two sets of mounts, a row for each radar.
#include <algorithm>

#include "write/output/names.hpp"
#include "write/output/sensor_frame.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using Difference = Quantity RadarCheck::*;

Html difference_plot(const std::vector<RadarCheck>& radars, const Palette& palette,
                     Difference field, const std::string& name, const Unit& unit,
                     double tolerance) {
  Range x{-tolerance * unit.per_si, tolerance * unit.per_si};
  Axis rows{"", {-0.5, static_cast<double>(radars.size()) - 0.5}};
  for (const RadarCheck& radar : radars) {
    rows.names.insert(rows.names.begin(), palette.label(radar.name));
    const Estimate estimate = (radar.*field).value_or(Estimate{});
    x.include(estimate.low * unit.per_si);
    x.include(estimate.high * unit.per_si);
  }
  if (std::ranges::none_of(radars, [&](const auto& one) { return (one.*field).has_value(); })) {
    return {};
  }
  Plot plot(name, {kThirdWidth, 74 + 24 * rows.range.span()},
            {unit.per_si == 1 ? "difference [m]" : "difference [°]", x.padded(0.1)}, rows);
  plot.box({-tolerance * unit.per_si, tolerance * unit.per_si}, rows.range, "view grey");
  plot.line({{0, rows.range.low}, {0, rows.range.high}}, "dashed ink");
  for (std::size_t i = 0; i < radars.size(); ++i) {
    const Quantity& difference = radars[i].*field;
    if (!difference) continue;
    const auto row = static_cast<double>(radars.size() - 1 - i);
    const std::size_t number = palette[radars[i].name];
    const std::string hover = radars[i].name + ": " + describe(difference, unit);
    plot.line({{difference->low * unit.per_si, row}, {difference->high * unit.per_si, row}},
              "thick " + colour_of(number), hover);
    plot.marker({difference->value * unit.per_si, row}, shape_of(number), colour_of(number), hover,
                4);
  }
  return plot.svg();
}

Html difference_plots(const std::vector<RadarCheck>& radars, const Palette& palette,
                      const Tolerance& tolerance) {
  const auto angle = [&](Difference field, const char* name) {
    return difference_plot(radars, palette, field, name, kDegrees, tolerance.yaw);
  };
  const auto length = [&](Difference field, const char* name) {
    return difference_plot(radars, palette, field, name, kMetres, tolerance.position);
  };
  return grid(3, angle(&RadarCheck::roll_change, "roll") +
                     angle(&RadarCheck::pitch_change, "pitch") +
                     angle(&RadarCheck::yaw_change, "yaw") + length(&RadarCheck::x_change, "x") +
                     length(&RadarCheck::y_change, "y") + length(&RadarCheck::z_change, "z"));
}

}  // namespace

Html nominal_section(const Calibration& calibration, const NominalRig& nominal,
                     const Palette& palette) {
  const char* sensor = noun_of(calibration.frame, "trajectory's sensor");
  return section(
      "nominal", "The difference from the nominal mounts",
      nominal.lacks_sensor
          ? bullets("",
                    {fmt::format("The nominal mounts do not say where the {} is, so they cannot be "
                                 "compared in its frame. Add its mount to them, and name it with "
                                 "--link {}=LINK.",
                                 sensor, name_of(calibration.frame))})
          : figure(difference_plots(nominal.differences, palette, {0, 0}),
                   "Found minus nominal, with 95% intervals. Where a bar crosses the dashed line, "
                   "the drive agrees with the nominal value."));
}

Html changes_section(const Check& check, const Palette& palette) {
  return section("change", "Changes against the tolerance",
                 figure(difference_plots(check.radars, palette, check.tolerance),
                        "New minus stored, with 95% intervals. The grey band is the tolerance."));
}

}  // namespace radarcal::io::report
