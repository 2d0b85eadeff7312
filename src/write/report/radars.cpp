// Each radar by itself: its figures, and one typical scan.
#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using RadarFigures = Diagnostics::Radar;

constexpr std::size_t kMostDetections = 400;

Table::Row figures_row(const RadarFigures& radar) {
  const TrackStatistics& statistics = radar.statistics;
  const auto scans = static_cast<double>(statistics.scans);
  const auto per_scan = [&](std::size_t count) { return static_cast<double>(count) / scans; };
  const auto positive = [](double value, int decimals) {
    return fixed(value > 0 ? value : kGap, decimals);
  };
  return {radar.name,
          {positive(scans, 0), fixed(100 * per_scan(statistics.solved_scans), 1),
           fixed(per_scan(statistics.detections), 0),
           radar.max_range > 0 ? fixed(degrees(radar.min_azimuth), 0) + " to " +
                                     fixed(degrees(radar.max_azimuth), 0)
                               : "–",
           positive(radar.max_range, 0), positive(statistics.doppler_noise, 3),
           positive(radar.velocity_noise, 3)}};
}

/// The range rate of a stationary object in this direction.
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

Html scan_plot(const RadarFigures& radar, const Palette& palette) {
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
  Plot plot(palette.label(radar.name) + (velocity ? "" : " (not solved)"), {kThirdWidth, 240},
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
                on_curve ? "small " + colour_of(palette[radar.name]) : "hollow grey",
                fmt::format("{}°, {} m/s, at {} m", fixed(point.x, 1), fixed(point.y, 2),
                            fixed(std::hypot(scan.x[i], scan.y[i], z), 1)),
                2.5);
  }
  return plot.svg();
}

}  // namespace

Html radars_section(const Evidence& evidence) {
  Table table{
      "figures",
      {{"scans"},
       {"solved [%]"},
       {"detections per scan"},
       {"azimuth [°]"},
       {"range [m]"},
       {"Doppler noise [m/s]"},
       {"velocity noise [m/s]"}},
      {},
      {"Noise is one standard deviation: of a detection's Doppler, and of a scan's velocity. "
       "Azimuth and range leave out the farthest 1% of the detections."}};
  Html panels;
  for (const RadarFigures& radar : evidence.diagnostics.radars) {
    table.rows.push_back(figures_row(radar));
    panels += scan_plot(radar, evidence.palette);
  }
  Html content = tables_markup({table}, evidence.palette);
  if (!panels.empty()) {
    content += figure(legend(line_key("thin ink", "the fitted velocity") +
                             marker_key(Shape::circle, "ink", "stationary") +
                             marker_key(Shape::cross, "hollow grey", "moving, or clutter")) +
                          grid(3, panels),
                      "A typical scan of each radar. Stationary objects lie on one cosine, whose "
                      "height and phase are the radar's speed and direction of travel.");
  }
  return folded_section("radars", "Each radar's scans and noise", content);
}

}  // namespace radarcal::io::report
