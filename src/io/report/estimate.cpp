// How firm the estimate is: the cost around it, and how it settled.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "io/report/plot.hpp"
#include "io/report/sections.hpp"
#include "support/angles.hpp"

namespace radarcal::io::report {
namespace {

using Surface = Diagnostics::CostSurface;

constexpr std::size_t kShades = 8;

/// Marching squares over a surface, in degrees. One ring of cells continues it periodically, and a
/// second, out of sight, is high enough to close every outline.
class Contours {
 public:
  explicit Contours(const Surface& surface)
      : surface_(surface),
        columns_(static_cast<int>(surface.yaw_cells)),
        rows_(static_cast<int>(surface.axis_cells)) {}

  std::vector<std::vector<Point>> below(double level) const {
    std::map<Edge, Edge> next = segments(level);
    std::vector<std::vector<Point>> outlines;
    while (!next.empty()) {
      std::vector<Point>& outline = outlines.emplace_back();
      for (auto at = next.begin(); at != next.end();) {
        outline.push_back(crossing(at->first, level));
        const Edge following = at->second;
        next.erase(at);
        at = next.find(following);
      }
    }
    return outlines;
  }

 private:
  using Node = std::pair<int, int>;
  using Edge = std::pair<Node, Node>;  // from below the level to above it

  double value(Node node) const {
    const auto [i, j] = node;
    if (i < -1 || j < -1 || i > columns_ || j > rows_) return 1e30;
    return surface_.rms[(j + rows_) % rows_ * columns_ + (i + columns_) % columns_];
  }

  Point crossing(const Edge& edge, double level) const {
    const auto& [from, to] = edge;
    const double share = (level - value(from)) / (value(to) - value(from));
    const double i = from.first + share * (to.first - from.first);
    const double j = from.second + share * (to.second - from.second);
    return {(i + 0.5) * 360 / columns_ - 180, (j + 0.5) * 180 / rows_};
  }

  /// Going round each square, joins the edge that leaves the low ground to the one that returns.
  std::map<Edge, Edge> segments(double level) const {
    std::map<Edge, Edge> next;
    for (int j = -2; j <= rows_; ++j) {
      for (int i = -2; i <= columns_; ++i) {
        const std::array<Node, 4> corners = {{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}};
        const auto corner = [&](std::size_t k) { return corners[k % 4]; };
        const auto low = [&](std::size_t k) { return value(corner(k)) < level; };
        for (std::size_t k = 0; k < 4; ++k) {
          if (!low(k) || low(k + 1)) continue;
          std::size_t back = k + 2;
          while (!low(back)) ++back;
          next[{corner(k), corner(k + 1)}] = {corner(back), corner(back - 1)};
        }
      }
    }
    return next;
  }

  const Surface& surface_;
  int columns_;
  int rows_;
};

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

Html cost_plot(const Surface& surface, const std::vector<double>& levels, Point size) {
  if (surface.rms.empty() || surface.rms.size() != surface.yaw_cells * surface.axis_cells)
    return {};
  Plot plot(surface.radar, size, {"yaw [°]", {-180, 180}, 45}, {"axis [°]", {0, 180}, 45});
  const std::size_t bands = levels.size() + 1;
  plot.box(plot.x_range(), plot.y_range(), shade(levels.size(), bands),
           band_in_words(levels, levels.size()));
  const Contours contours(surface);
  for (std::size_t band = levels.size(); band-- > 0;) {
    plot.area(contours.below(levels[band]), shade(band, bands), band_in_words(levels, band));
  }
  for (const Diagnostics::Minimum& minimum : surface.minima) {
    const Point at{degrees(wrap_angle(minimum.yaw)), degrees(wrap_axis(minimum.axis))};
    const std::string hover =
        fmt::format("{}: yaw {}°, axis {}°", minimum.chosen ? "the answer" : "a rival minimum",
                    fixed(at.x, 2), fixed(at.y, 2));
    // Both angles are periodic, so a marker on one edge shows on the other too.
    for (const double x : {at.x, at.x - std::copysign(360, at.x)}) {
      for (const double y : {at.y, at.y - std::copysign(180, at.y - 90)}) {
        if (std::abs(x) > 186 || std::abs(y - 90) > 96) continue;
        plot.marker({x, y}, minimum.chosen ? Shape::circle : Shape::diamond,
                    minimum.chosen ? "chosen" : "rival", hover, 5.5);
      }
    }
  }
  return plot.svg();
}

struct Followed {
  Quantity RadarCalibration::*field;
  const char* name;
  const Unit& unit;
  double period;  // rad; zero for a length
};

constexpr Followed kYaw{&RadarCalibration::yaw, "yaw [°]", kDegrees, 2 * kPi};
constexpr Followed kAxis{&RadarCalibration::axis, "axis [°]", kDegrees, kPi};
constexpr Followed kX{&RadarCalibration::x, "x [m]", kMetres, 0};
constexpr Followed kY{&RadarCalibration::y, "y [m]", kMetres, 0};

/// In the unit shown, and for an angle in the turn nearest to `final_value`.
Estimate shown(const Estimate& estimate, double final_value, const Followed& followed) {
  const double off = estimate.value - final_value;
  const double shift = followed.period > 0 ? std::remainder(off, followed.period) - off : 0;
  const double scale = followed.unit.per_si;
  return {(estimate.value + shift) * scale, (estimate.low + shift) * scale,
          (estimate.high + shift) * scale};
}

Html progress_plot(const std::vector<Diagnostics::Progress>& progress, std::size_t radar,
                   const Followed& followed) {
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
  Plot plot(last.name, {kThirdWidth, 170}, {"data used [s]", {0, 1.03 * progress.back().seconds}},
            {followed.name, y.padded(0.01)});
  plot.area({band}, "doubt " + colour_of(radar));
  plot.line({{0, centre}, {plot.x_range().high, centre}}, "dotted ink");
  plot.line(values, colour_of(radar));
  for (std::size_t i = 0; i < values.size(); ++i) {
    plot.marker(values[i], shape_of(radar), colour_of(radar), {}, 2.5);
    const double low = (values[i].x + values[i == 0 ? 0 : i - 1].x) / 2;
    const double high = (values[i].x + values[std::min(i + 1, values.size() - 1)].x) / 2;
    const double air = plot.x_range().high / 100;
    plot.probe({low - (i == 0 ? air : 0), high + air}, hovers[i]);
  }
  return plot.svg();
}

}  // namespace

Html cost_section(const Diagnostics& diagnostics, const std::string& reference) {
  if (diagnostics.cost_surfaces.empty()) return {};
  const std::vector<double> levels = levels_of(diagnostics.cost_surfaces);
  Html keys = marker_key(Shape::circle, "chosen", "the answer") +
              marker_key(Shape::diamond, "rival", "rival minimum");
  for (std::size_t band = 0; band <= levels.size(); ++band) {
    keys += area_key(shade(band, levels.size() + 1), band < levels.size()
                                                         ? fmt::format("< {:g}", levels[band])
                                                         : band_in_words(levels, band));
  }
  Html panels;
  for (const Surface& surface : diagnostics.cost_surfaces) {
    panels += cost_plot(surface, levels, {kHalfWidth, 270});
  }
  return section("cost", "The cost over yaw and axis",
                 figure(legend(keys) + grid(2, panels),
                        "The RMS disagreement of each radar with " + reference +
                            ", in that radar's frame, from the two velocities alone. A car leaves "
                            "long valleys with rival minima. The answer also draws on the other "
                            "radars and on any yaw rate, so it need not be the deepest point."));
}

Html progress_section(const Diagnostics& diagnostics) {
  if (diagnostics.progress.empty()) return {};
  const std::vector<RadarCalibration>& radars = diagnostics.progress.back().radars;
  Html panels;
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    const auto plot = [&](const Followed& followed) {
      return progress_plot(diagnostics.progress, radar, followed);
    };
    panels += grid(3, plot(kYaw) + plot(kX) + (radars[radar].y ? plot(kY) : plot(kAxis)));
  }
  if (panels.empty()) return {};
  return section("progress", "How the estimate settled",
                 figure(legend(line_key("ink", "estimate") + area_key("doubt ink", "95% interval") +
                               line_key("dotted ink", "final value")) +
                            panels,
                        "The answer from the first seconds of the data. A curve starts when its "
                        "quantity is determined. If it still drifts at the end, drive longer."));
}

}  // namespace radarcal::io::report
