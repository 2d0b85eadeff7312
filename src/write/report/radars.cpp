// Each radar by itself: its figures, and one typical scan.
#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using RadarFigures = Diagnostics::Radar;

constexpr std::size_t kMostDetections = 400;

Html figures_row(std::size_t index, const RadarFigures& radar) {
  const TrackStatistics& statistics = radar.statistics;
  const auto scans = static_cast<double>(statistics.scans);
  const auto cell = [](bool known, double value, int decimals) {
    return known ? html("<td>{}</td>", fixed(value, decimals)) : html("<td class='absent'>–</td>");
  };
  const auto per_scan = [&](std::size_t count) {
    return static_cast<double>(count) / std::max(scans, 1.0);
  };
  const Html view = radar.max_range > 0
                        ? html("<td>{} to {}</td>", fixed(degrees(radar.min_azimuth), 0),
                               fixed(degrees(radar.max_azimuth), 0))
                        : cell(false, 0, 0);
  return html("<tr>{}{}{}{}{}{}{}{}</tr>\n", radar_heading(index, radar.name),
              cell(scans > 0, scans, 0),
              cell(scans > 0, 100 * per_scan(statistics.solved_scans), 1),
              cell(scans > 0, per_scan(statistics.detections), 0), view,
              cell(radar.max_range > 0, radar.max_range, 0),
              cell(statistics.doppler_noise > 0, statistics.doppler_noise, 3),
              cell(radar.velocity_noise > 0, radar.velocity_noise, 3));
}

/// The range rate of a stationary target in this direction.
double expected_doppler(const EgoVelocity& velocity, double x, double y, double z) {
  return -(velocity.vx * x + velocity.vy * y + velocity.vz * z) / std::hypot(x, y, z);
}

std::vector<Point> doppler_curve(const EgoVelocity& velocity, const Range& azimuths) {
  constexpr int kSteps = 60;
  std::vector<Point> curve;
  for (int i = 0; i <= kSteps; ++i) {
    const double azimuth = azimuths.low + azimuths.span() * i / kSteps;
    curve.push_back({azimuth, expected_doppler(velocity, std::cos(radians(azimuth)),
                                               std::sin(radians(azimuth)), 0)});
  }
  return curve;
}

Html scan_plot(std::size_t index, const RadarFigures& radar) {
  const Scan& scan = radar.typical_scan;
  if (scan.x.empty()) return {};
  const auto point_of = [&](std::size_t i) {
    return Point{degrees(std::atan2(scan.y[i], scan.x[i])), scan.doppler[i]};
  };
  const std::size_t stride = (scan.x.size() + kMostDetections - 1) / kMostDetections;
  Range azimuths;
  Range dopplers{0, 0};
  for (std::size_t i = 0; i < scan.x.size(); i += stride) {
    azimuths.include(point_of(i).x);
    dopplers.include(point_of(i).y);
  }
  azimuths = azimuths.padded(60);
  const std::optional<EgoVelocity>& velocity = radar.typical_velocity;
  Plot plot(radar.name + (velocity ? "" : " (not solved)"), {kThirdWidth, 240},
            {"azimuth [°]", azimuths, azimuths.span() > 200 ? 90.0 : 30.0},
            {"Doppler [m/s]", dopplers.padded(1)});
  if (velocity) {
    plot.line(doppler_curve(*velocity, azimuths), "thin ink",
              fmt::format("vx {} m/s, vy {} m/s", fixed(velocity->vx, 2), fixed(velocity->vy, 2)));
  }
  for (std::size_t i = 0; i < scan.x.size(); i += stride) {
    const Point point = point_of(i);
    const double z = scan.z.empty() ? 0 : scan.z[i];
    const bool on_curve =
        velocity && std::abs(point.y - expected_doppler(*velocity, scan.x[i], scan.y[i], z)) <=
                        radar.statistics.inlier_threshold;
    plot.marker(point, on_curve ? Shape::circle : Shape::cross,
                on_curve ? "small " + colour_of(index) : "hollow grey",
                fmt::format("{}°, {} m/s, at {} m", fixed(point.x, 1), fixed(point.y, 2),
                            fixed(std::hypot(scan.x[i], scan.y[i], z), 1)),
                2.5);
  }
  return plot.svg();
}

}  // namespace

Html radars_section(const Evidence& evidence) {
  Html rows;
  Html panels;
  for (const RadarFigures& radar : evidence.diagnostics.radars) {
    rows += figures_row(evidence.palette[radar.name], radar);
    panels += scan_plot(evidence.palette[radar.name], radar);
  }
  if (rows.empty()) return {};
  Html content = table("figures",
                       {"Radar", "Scans", "Solved [%]", "Detections per scan", "Azimuth [°]",
                        "Range [m]", "Doppler noise [m/s]", "Velocity noise [m/s]"},
                       rows);
  content += note(panels.empty() ? "Noise is one standard deviation. There are no scans to show."
                                 : "Noise is one standard deviation: of a detection's Doppler, and "
                                   "of a scan's velocity. Azimuth and range leave out the farthest "
                                   "1% of the detections.");
  if (!panels.empty()) {
    content += figure(legend(line_key("thin ink", "the fitted velocity") +
                             marker_key(Shape::circle, "ink", "stationary") +
                             marker_key(Shape::cross, "hollow grey", "moving, or clutter")) +
                          grid(3, panels),
                      "A typical scan of each radar. Stationary targets lie on one cosine, whose "
                      "height and phase are the radar's speed and direction of travel.");
  }
  return section("radars", "Each radar", content);
}

}  // namespace radarcal::io::report
