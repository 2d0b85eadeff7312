// Each radar's detections over the lidar's points, before and after.
#include <utility>
#include <vector>

#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using Overlay = Diagnostics::Overlay;

enum class Sight { from_above, from_behind };

// Left is left in both, so the first axis counts to the right.
void draw_places(Plot& plot, const std::vector<Overlay::Place>& places, Sight sight,
                 const std::string& style, const std::string& name, double width) {
  std::vector<Point> points;
  for (const auto& [ahead, left, above] : places) {
    if (sight == Sight::from_above || ahead > 0)
      points.push_back({-left, sight == Sight::from_above ? ahead : above});
  }
  plot.dots(points, style, name, width);
}

Html overlay_panel(const Overlay& overlay, const Overlay::Detections& detections, Sight sight,
                   const std::string& mounts, const Palette& palette) {
  const Axis across{"to the right [m]", {-20, 20}};
  Plot plot =
      sight == Sight::from_above
          ? Plot("From above: " + mounts, {kHalfWidth, 340}, across, {"ahead [m]", {-2, 22}})
          : Plot("From behind: " + mounts, {kHalfWidth, 260}, across, {"above [m]", {-3, 7}});
  if (sight == Sight::from_above) plot.make_to_scale();
  draw_places(plot, overlay.lidar, sight, "pale", "the lidar", 1.6);
  draw_places(plot, detections.places, sight, colour_of(palette[overlay.radar]), overlay.radar,
              2.4);
  return plot.svg();
}

Html overlay_figure(const Overlay& overlay, const Evidence& evidence) {
  std::vector<std::pair<std::string, const Overlay::Detections*>> rigs;
  if (overlay.nominal) rigs.emplace_back(evidence.given, &*overlay.nominal);
  if (overlay.fitted) rigs.emplace_back("the best fit", &*overlay.fitted);
  Html shares;
  Html panels;
  for (const auto& [mounts, detections] : rigs) {
    shares += html("{}<b>{}%</b> with {}", shares.empty() ? "" : ", and ",
                   fixed(100 * detections->coincidence, 0), mounts);
    panels += overlay_panel(overlay, *detections, Sight::from_above, mounts, evidence.palette);
  }
  for (const auto& [mounts, detections] : rigs) {
    if (overlay.has_elevation)
      panels += overlay_panel(overlay, *detections, Sight::from_behind, mounts, evidence.palette);
  }
  const Html keys =
      marker_key(Shape::circle, "pale", "the lidar, above the ground") +
      marker_key(Shape::circle, colour_of(evidence.palette[overlay.radar]), overlay.radar);
  return html("<p>Of the detections of {}, the share that lie on the lidar's points is {}.</p>\n",
              in_quotes(overlay.radar), shares) +
         figure(legend(keys) + grid(2, panels),
                overlay.has_elevation
                    ? "Up to two seconds, seen from the radar. A wrong roll shows from behind."
                    : "Up to two seconds, seen from the radar.");
}

}  // namespace

Html lidar_section(const Evidence& evidence) {
  Html figures;
  for (const Overlay& overlay : evidence.diagnostics.overlays)
    figures += overlay_figure(overlay, evidence);
  if (!figures.empty() && evidence.calibration.status != Status::ok) {
    figures += note(
        "The best fit includes values that the data do not determine, so a good match "
        "does not confirm them.");
  }
  return section("lidar", "The detections over the lidar's points", figures);
}

}  // namespace radarcal::io::report
