// The pairwise cost around the estimate, and the estimate as a function of the data used.
#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using Surface = Diagnostics::CostSurface;

constexpr std::size_t kShades = 8;

/// The cells whose cost is below `level`, as a rectangle in degrees for each run within a row.
std::vector<std::vector<Point>> cells_below(const Surface& surface, double level) {
  const double width = 360 / static_cast<double>(surface.yaw_cells);
  const double height = 180 / static_cast<double>(surface.axis_cells);
  std::vector<std::vector<Point>> runs;
  for (std::size_t j = 0; j < surface.axis_cells; ++j) {
    const float* row = &surface.rms[j * surface.yaw_cells];
    const double y = static_cast<double>(j) * height;
    for (std::size_t i = 0; i < surface.yaw_cells; ++i) {
      if (!(row[i] < level)) continue;
      const double x = static_cast<double>(i) * width - 180;
      if (i == 0 || !(row[i - 1] < level))
        runs.push_back({{x, y}, {x, y + height}, {x, y + height}, {x, y}});
      runs.back()[2].x = runs.back()[3].x = x + width;
    }
  }
  return runs;
}

/// m/s, ascending: the upper ends of all shades but the lightest. They are shared by the surfaces.
std::vector<double> levels_of(const std::vector<Surface>& surfaces) {
  Range costs;
  for (const Surface& surface : surfaces) {
    for (const float rms : surface.rms) costs.include(rms);
  }
  const double top = std::max(costs.high, 1e-3);
  const bool wide = costs.low < top / 40;
  std::vector<double> levels = {round_step(top / 5)};
  while (levels.size() + 1 < kShades) {
    const double lower = wide ? round_step(levels.front() / 3) : levels.front() / 2;
    if (lower < costs.low) break;
    levels.insert(levels.begin(), lower);
  }
  return levels;
}

std::string shade(std::size_t band, std::size_t bands) {
  return fmt::format("shade{}", band * (kShades - 1) / (bands - 1));
}

std::string band_in_words(const std::vector<double>& levels, std::size_t band) {
  if (band == levels.size()) return fmt::format("over {:g} m/s", levels.back());
  return fmt::format("{:g} to {:g} m/s", band == 0 ? 0 : levels[band - 1], levels[band]);
}

Html cost_plot(const Surface& surface, const Palette& palette, const std::vector<double>& levels) {
  if (surface.rms.empty() || surface.rms.size() != surface.yaw_cells * surface.axis_cells)
    return {};
  Plot plot(palette.label(surface.radar), {kHalfWidth, 270}, {"yaw [°]", {-180, 180}, 45},
            {"axis [°]", {0, 180}, 45});
  const std::size_t bands = levels.size() + 1;
  plot.box(plot.x_range(), plot.y_range(), shade(levels.size(), bands),
           band_in_words(levels, levels.size()));

  for (std::size_t band = levels.size(); band-- > 0;) {
    plot.area(cells_below(surface, levels[band]), shade(band, bands), band_in_words(levels, band));
  }
  const auto pin = [&](double yaw, double axis, Shape shape, const char* style, const char* name) {
    const Point at{degrees(wrap_angle(yaw)), degrees(wrap_axis(axis))};
    plot.pin(at, shape, style,
             fmt::format("{}: yaw {}°, axis {}°", name, fixed(at.x, 2), fixed(at.y, 2)));
  };
  for (const Diagnostics::Minimum& rival : surface.rivals) {
    pin(rival.yaw, rival.axis, Shape::diamond, "rival", "another minimum");
  }
  if (surface.yaw && surface.axis) {
    pin(*surface.yaw, *surface.axis, Shape::circle, "chosen", "the answer");
  } else if (surface.yaw) {
    const double yaw = degrees(wrap_angle(*surface.yaw));
    plot.line({{yaw, 0}, {yaw, 180}}, "answer", "the answer: yaw " + fixed(yaw, 2) + "°");
  }
  return plot.svg();
}

Html cost_legend(const std::vector<Surface>& surfaces, const std::vector<double>& levels) {
  const auto any = [&](auto has) { return std::ranges::any_of(surfaces, has); };
  Html keys;
  if (any([](const Surface& surface) { return surface.yaw && surface.axis; })) {
    keys += marker_key(Shape::circle, "chosen", "the answer");
  }
  if (any([](const Surface& surface) { return surface.yaw && !surface.axis; })) {
    keys += line_key("answer", "the answer: a yaw alone");
  }
  keys += marker_key(Shape::diamond, "rival", "another minimum");
  Html shades;
  for (std::size_t band = 0; band <= levels.size(); ++band) {
    shades += area_key(shade(band, levels.size() + 1), band < levels.size()
                                                           ? fmt::format("< {:g}", levels[band])
                                                           : band_in_words(levels, band));
  }
  return legend(keys) + legend(shades);
}

struct Followed {
  Quantity RadarCalibration::*field;
  const char* name;
  const Unit& unit;
  double period;  // rad; zero for a length
};

constexpr Followed kFollowedYaw{&RadarCalibration::yaw, "yaw [°]", kDegrees, 2 * kPi};
constexpr Followed kFollowedAxis{&RadarCalibration::axis, "axis [°]", kDegrees, kPi};
constexpr Followed kFollowedX{&RadarCalibration::x, "x [m]", kMetres, 0};
constexpr Followed kFollowedY{&RadarCalibration::y, "y [m]", kMetres, 0};

/// In the unit shown, and for an angle in the turn nearest to `final_value`.
Estimate shown(const Estimate& estimate, double final_value, const Followed& followed) {
  const double off = estimate.value - final_value;
  const double shift = followed.period > 0 ? std::remainder(off, followed.period) - off : 0;
  const double scale = followed.unit.per_si;
  return {(estimate.value + shift) * scale, (estimate.low + shift) * scale,
          (estimate.high + shift) * scale};
}

Html progress_plot(const Evidence& evidence, std::size_t radar, const Followed& followed) {
  const std::vector<Diagnostics::Progress>& progress = evidence.diagnostics.progress;
  const RadarCalibration& last = progress.back().radars[radar];
  const Quantity& answer = last.*followed.field;
  if (!answer || answer->low == answer->high) return {};
  std::vector<Point> values;
  std::vector<Point> band;
  std::vector<std::string> hovers;
  Range y;
  for (const Diagnostics::Progress& step : progress) {
    const Quantity& quantity = step.radars.at(radar).*followed.field;
    if (!quantity) continue;
    const Estimate estimate = shown(*quantity, answer->value, followed);
    values.push_back({step.seconds, estimate.value});
    band.push_back({step.seconds, estimate.low});
    band.insert(band.begin(), {step.seconds, estimate.high});
    hovers.push_back(
        fmt::format("from {:.1f} s: {}", step.seconds, describe(quantity, followed.unit)));
    y.include(estimate.low);
    y.include(estimate.high);
  }
  // The first, wide intervals would flatten the rest.
  const double centre = values.back().y;
  const double reach = 5 * (answer->high - answer->low) * followed.unit.per_si;
  y = {std::max(y.low, centre - reach), std::min(y.high, centre + reach)};
  Plot plot(evidence.palette.label(last.name) + ": " + followed.name, {kThirdWidth, 180},
            {"data used [s]", {0, 1.03 * progress.back().seconds}}, {"", y.padded(0.01)});
  const std::size_t number = evidence.palette[last.name];
  plot.area({band}, "doubt " + colour_of(number));
  plot.line({{0, centre}, {plot.x_range().high, centre}}, "dotted ink");
  plot.line(values, colour_of(number));
  for (std::size_t i = 0; i < values.size(); ++i)
    plot.marker(values[i], shape_of(number), colour_of(number), hovers[i], 3);
  return plot.svg();
}

}  // namespace

Html cost_section(const Evidence& evidence) {
  const std::vector<Surface>& surfaces = evidence.diagnostics.cost_surfaces;
  if (surfaces.empty()) return {};
  const std::vector<double> levels = levels_of(surfaces);
  Html panels;
  for (const Surface& surface : surfaces) panels += cost_plot(surface, evidence.palette, levels);
  const std::string caption = fmt::format(
      "The RMS disagreement between the velocities of each radar and of {0}, with angles in the "
      "frame of {0}. The axis is the direction of the line through the two. A car leaves long "
      "valleys with several minima. The answer also draws on the "
      "other radars and on any yaw rate, so it need not be the deepest point.",
      in_quotes(evidence.calibration.reference));
  return folded_section("cost", "The cost of other yaws and axes",
                        figure(cost_legend(surfaces, levels) + grid(2, panels), caption));
}

Html progress_section(const Evidence& evidence) {
  if (evidence.diagnostics.progress.empty()) return {};
  const std::vector<RadarCalibration>& radars = evidence.diagnostics.progress.back().radars;
  Html panels;
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    panels += progress_plot(evidence, radar, kFollowedYaw) +
              progress_plot(evidence, radar, kFollowedX) +
              progress_plot(evidence, radar, radars[radar].y ? kFollowedY : kFollowedAxis);
  }
  if (panels.empty()) return {};
  return folded_section(
      "progress", "How the estimate settled",
      figure(legend(line_key("ink", "estimate") + area_key("doubt ink", "95% interval") +
                    line_key("dotted ink", "final value")) +
                 grid(3, panels),
             "The answer from the first seconds of the data. A curve starts when its "
             "quantity is determined. If it still drifts at the end, drive longer."));
}

}  // namespace radarcal::io::report
