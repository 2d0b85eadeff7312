// Each radar's detections over the lidar's points, before and after.
#include <utility>
#include <vector>

#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using Overlay = Diagnostics::Overlay;

Html overlay_panel(const Overlay& overlay, const Overlay::Detections& detections, bool from_above,
                   const std::string& mounts, const Palette& palette) {
  const Axis across{"to the right [m]", {-20, 20}};
  Plot plot =
      from_above
          ? Plot("From above: " + mounts, {kHalfWidth, 340}, across, {"ahead [m]", {-2, 22}})
          : Plot("From behind: " + mounts, {kHalfWidth, 260}, across, {"above [m]", {-3, 7}});
  if (from_above) plot.make_to_scale();
  const auto projected = [&](const std::vector<Overlay::Place>& places) {
    std::vector<Point> points;
    for (const auto& [ahead, left, above] : places) {
      if (from_above || ahead > 0) points.push_back({-left, from_above ? ahead : above});
    }
    return points;
  };
  plot.dots(projected(overlay.lidar), "pale", "the lidar", 1.6);
  plot.dots(projected(detections.places), colour_of(palette[overlay.radar]), overlay.radar, 2.4);
  return plot.svg();
}

Html overlay_figure(const Overlay& overlay, const Evidence& evidence) {
  std::vector<std::pair<std::string, const Overlay::Detections*>> rigs;
  if (overlay.nominal) rigs.emplace_back(evidence.given, &*overlay.nominal);
  if (overlay.fitted) rigs.emplace_back("the best fit", &*overlay.fitted);
  Html shares;
  Html above;
  Html behind;
  for (const auto& [mounts, detections] : rigs) {
    shares += html("{}<b>{}%</b> with {}", shares.empty() ? "" : ", and ",
                   fixed(100 * detections->coincidence, 0), mounts);
    above += overlay_panel(overlay, *detections, true, mounts, evidence.palette);
    if (overlay.has_elevation)
      behind += overlay_panel(overlay, *detections, false, mounts, evidence.palette);
  }
  const Html keys =
      marker_key(Shape::circle, "pale", "the lidar, above the ground") +
      marker_key(Shape::circle, colour_of(evidence.palette[overlay.radar]), overlay.radar);
  return html("<h3>{}</h3>\n<p>Its detections that lie on the lidar's points: {}.</p>\n",
              overlay.radar, shares) +
         figure(legend(keys) + grid(2, above + behind),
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
