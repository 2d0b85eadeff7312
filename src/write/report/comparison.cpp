// Each radar's velocity against that which the other sensor's motion gives it.
#include <algorithm>

#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

Html velocity_plot(const Diagnostics::Comparison& comparison, std::size_t axis,
                   const Palette& palette) {
  constexpr double kLongestStep = 5;  // s; a line over more would draw data that are not there
  Range times;
  Range speeds{0, 0};
  std::vector<Point> measured;
  std::vector<Point> predicted;
  bool is_measured = false;
  const auto& points = comparison.points;
  const double usual_step =
      (points.back().time - points.front().time) / static_cast<double>(points.size());
  for (const Diagnostics::Comparison::Point& point : points) {
    if (!times.empty() && point.time - times.high > std::max(kLongestStep, 3 * usual_step)) {
      measured.push_back({point.time, kGap});
      predicted.push_back({point.time, kGap});
    }
    times.include(point.time);
    speeds.include(point.measured[axis]);
    speeds.include(point.predicted[axis]);
    measured.push_back({point.time, point.measured[axis]});
    predicted.push_back({point.time, point.predicted[axis]});
    is_measured = is_measured || point.measured[axis] != 0;
  }
  if (!is_measured) return html("<div></div>\n");
  Plot plot(fmt::format("{}: v{}", palette.label(comparison.radar), "xyz"[axis]),
            {kThirdWidth, 200}, {"time [s]", times}, {"m/s", speeds.padded(0.5)});
  plot.series(measured, "broad " + colour_of(palette[comparison.radar]));
  plot.series(predicted, "thin ink");
  return plot.svg();
}

}  // namespace

Html comparison_section(const Evidence& evidence) {
  Html panels;
  for (const Diagnostics::Comparison& comparison : evidence.diagnostics.comparisons) {
    for (std::size_t axis = 0; axis < 3 && !comparison.points.empty(); ++axis) {
      panels += velocity_plot(comparison, axis, evidence.palette);
    }
  }
  if (panels.empty()) return {};
  return section(
      "comparison", "Each radar's velocity against the other sensor's",
      figure(legend(line_key("broad grey", "measured by the radar") +
                    line_key("thin ink", "from the other sensor's motion and the mount")) +
                 grid(3, panels),
             "The radar's velocity in its own frame. With the right mount and clock, the lines lie "
             "on one another. A shift in time points to the clock, and a gap in turns "
             "to the position."));
}

}  // namespace radarcal::io::report
