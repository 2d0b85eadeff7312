// All radars' detections of stationary objects in one map, before and after.
#include <algorithm>
#include <cmath>
#include <map>

#include "support/statistics.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using Points = std::vector<Diagnostics::MapPoint>;

constexpr std::size_t kMostPoints = 30000;

struct Window {
  Range x;
  Range y;
};

/// Leaves out the few farthest detections.
Range bulk(const Points& points, float Diagnostics::MapPoint::*coordinate) {
  std::vector<double> values;
  for (const Diagnostics::MapPoint& point : points) {
    if (std::isfinite(point.*coordinate)) values.push_back(point.*coordinate);
  }
  return Range{quantile(values, 0.005), quantile(values, 0.995)}.padded(1);
}

/// The square of side `side` that holds most detections.
Window busiest(const Points& points, double side) {
  constexpr int kCells = 6;
  const double cell = side / kCells;
  std::map<std::pair<double, double>, int> in_cell;
  for (const Diagnostics::MapPoint& point : points) {
    if (!std::isfinite(point.x + point.y)) continue;
    ++in_cell[{std::floor(point.x / cell), std::floor(point.y / cell)}];
  }
  std::map<std::pair<double, double>, int> in_square;
  for (const auto& [at, count] : in_cell) {
    for (int i = 0; i < kCells; ++i) {
      // Detections near the middle count most, which centres them.
      const auto weight = [](int k) { return 1 + std::min(k, kCells - 1 - k); };
      for (int j = 0; j < kCells; ++j) {
        in_square[{at.first - i, at.second - j}] += count * weight(i) * weight(j);
      }
    }
  }
  if (in_square.empty()) return {};
  const auto [i, j] =
      std::ranges::max_element(in_square, {}, [](const auto& one) { return one.second; })->first;
  return {{i * cell, i * cell + side}, {j * cell, j * cell + side}};
}

/// Radars take turns in thin layers, so that none hides the others and dense places look dark.
void draw_targets(Plot& plot, const Points& points, const Evidence& evidence, double width) {
  constexpr std::size_t kLayers = 6;
  const std::size_t stride = (points.size() + kMostPoints - 1) / kMostPoints;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<Point>> layers;
  for (std::size_t i = 0; i < points.size(); i += stride)
    layers[{i / stride % kLayers, points[i].radar}].push_back({points[i].x, points[i].y});
  for (const auto& [layer, dots] : layers) {
    const std::string& radar = evidence.diagnostics.radars.at(layer.second).name;
    plot.dots(dots, colour_of(evidence.palette[radar]), radar, width);
  }
}

void draw_path(Plot& plot, const Points& path) {
  constexpr std::size_t kCorners = 100;
  if (path.empty()) return;
  std::vector<Point> corners;
  for (std::size_t i = 0; i <= kCorners; ++i) {
    const Diagnostics::MapPoint& point = path[i * (path.size() - 1) / kCorners];
    corners.push_back({point.x, point.y});
  }
  plot.line(corners, "dotted ink", "the path driven");
  plot.marker(corners.front(), Shape::circle, "hollow ink", "the start", 3);
}

Plot empty_map(const std::string& title, const Window& window, double height) {
  Plot plot(title, {kHalfWidth, height}, {"x [m]", window.x}, {"y [m]", window.y});
  plot.make_to_scale();
  return plot;
}

Html map_legend(const Evidence& evidence) {
  const Diagnostics& diagnostics = evidence.diagnostics;
  Html keys;
  for (std::size_t i = 0; i < diagnostics.radars.size(); ++i) {
    if (std::ranges::count(diagnostics.map_after, i, &Diagnostics::MapPoint::radar) == 0) continue;
    const std::string& name = diagnostics.radars[i].name;
    keys +=
        marker_key(Shape::circle, colour_of(evidence.palette[name]), evidence.palette.label(name));
  }
  return legend(keys + line_key("dotted ink", "path driven"));
}

Html coincidence(const Evidence& evidence) {
  const std::optional<double>& before = evidence.diagnostics.coincidence_before;
  const std::optional<double>& after = evidence.diagnostics.coincidence_after;
  if (!after) return {};
  const Html with_before =
      before ? html(", against <b>{}%</b> with {}", fixed(100 * *before, 0), evidence.before)
             : Html();
  return html(
      "<p id='coincidence'>With the best fit, <b>{}%</b> of the detections coincide with one that "
      "another radar saw{}.</p>\n",
      fixed(100 * *after, 0), with_before);
}

std::string map_caption(const Evidence& evidence) {
  std::string caption =
      "The same detections along the same fitted path, over the stretch that turns most; only the "
      "mounts differ. With the right mounts, every radar puts a wall or a post in the same place.";
  if (!evidence.diagnostics.before_is_nominal) {
    caption += " The first guess is made from the data, so it may be close already.";
  }
  if (evidence.calibration.status != Status::ok) {
    caption +=
        " The best fit includes values that the data do not determine, so a sharp map "
        "does not confirm them.";
  }
  return caption;
}

}  // namespace

Html map_section(const Evidence& evidence) {
  using MapPoint = Diagnostics::MapPoint;
  const Diagnostics& diagnostics = evidence.diagnostics;
  const Points& after = diagnostics.map_after;
  if (after.empty()) return {};
  const Window whole{bulk(after, &MapPoint::x), bulk(after, &MapPoint::y)};
  const double height = std::clamp(68 + 410 * whole.y.span() / whole.x.span(), 300.0, 520.0);
  const Window detail = busiest(after, std::max(whole.x.span(), whole.y.span()) / 7);

  Html overviews;
  Html details;
  const auto draw = [&](const std::string& title, const std::string& rig, const Points& points) {
    Plot close = empty_map(title + ", enlarged", detail, 380);
    draw_targets(close, points, evidence, 2.2);
    details += close.svg();
    Plot far = empty_map(title + ": " + rig, whole, height);
    draw_targets(far, points, evidence, 1.3);
    draw_path(far, diagnostics.map_path);
    far.box(close.x_range(), close.y_range(), "outline ink", "enlarged below");
    overviews += far.svg();
  };
  draw("Before", evidence.before, diagnostics.map_before);
  draw("After", "the best fit", after);
  return section(
      "map", "The detections of stationary objects in one map",
      coincidence(evidence) + figure(map_legend(evidence) + grid(2, overviews) + grid(2, details),
                                     map_caption(evidence)));
}

}  // namespace radarcal::io::report
