// What the refinement works on. The platform's frame is that of the velocities' fit, turned so that
// x is the usual direction of travel.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "cues/scan_errors.hpp"
#include "refine/path.hpp"

namespace radarcal::refine {

constexpr double kLongestRig = 20;  ///< m: an articulated lorry
constexpr double kWidestRig = 4;    ///< m
/// The standard deviations by which the landmarks may differ from the velocities.
constexpr double kMostSigmas = 4;

/// A radar as the velocities know it.
struct Radar {
  std::size_t index = 0;  ///< in the rig
  Point position;         ///< m
  Point position_sigma;   ///< m along and across, from the first radar
  double yaw = 0;         ///< rad
  double yaw_sigma = 0;   ///< rad
  bool has_elevation = false;
  Matrix3 levelling = Matrix3::Identity();  ///< takes out the tilt that its signals still have
  double tilt_sigma = 0;                    ///< rad
  double half_view = 0;      ///< rad from the boresight, within which its detections are used
  double azimuth_scale = 1;  ///< measured over true
  double doppler_scale = 1;
  double azimuth_per_doppler = 0;                    ///< rad per m/s
  double points_offset = 0;                          ///< m to the left
  double offset_sigma = 0;                           ///< m
  ScanErrorVector sigmas = ScanErrorVector::Zero();  ///< the priors of its errors
};

/// One radar's clock in one drive, over a piece in which it runs evenly.
struct Clock {
  std::size_t radar = 0;
  std::size_t drive = 0;
  std::size_t piece = 0;
  double sigma = 0;  ///< s, of the offset that the velocities gave; zero where the user gave it

  bool operator==(const Clock&) const = default;
};

/// One radar's detections of one landmark, averaged over a few scans.
struct AveragedDetection {
  std::size_t radar = 0;
  double time = 0;      ///< s on its stretch's path
  double range = 0;     ///< m, seen from above
  double azimuth = 0;   ///< rad
  double height = 0;    ///< m above the radar
  double doppler = 0;   ///< m/s, as if the landmark were level with the radar
  Point searched = {};  ///< its place when its radar is where the search put it
};

struct TimedScan {
  const Scan* targets = nullptr;
  double time = 0;  ///< s on its stretch's path
};

/// A few seconds of one drive.
struct Stretch {
  Path path;
  std::vector<std::vector<TimedScan>> scans;  ///< by radar
  std::vector<std::size_t> clocks;            ///< by radar, into Scene::clocks
  std::vector<AveragedDetection> detections;
  double turned = 0;  ///< rad, to either side
};

struct Scene {
  std::vector<Radar> radars;
  std::vector<Clock> clocks;
  std::vector<Stretch> stretches;
  double doppler_scale_sigma = 0;  ///< of all radars alike
};

/// A detection's position around its radar, and its height above it.
inline std::pair<Point, double> levelled(const Scan& targets, std::size_t i, const Radar& radar) {
  const Vector3 place =
      radar.levelling * Vector3(targets.x[i], targets.y[i], targets.z.empty() ? 0 : targets.z[i]);
  // Under a degree or two, so its sine and cosine need no more terms.
  const double turn = -radar.azimuth_per_doppler * targets.doppler[i];
  return {Point(place.x(), place.y() - radar.points_offset) * Point(1 - turn * turn / 2, turn),
          place.z()};
}

/// Where an averaged detection lies in its stretch's fixed frame, by the velocities' answer.
inline Point place_of(const AveragedDetection& detection, const Radar& radar,
                      const PathPoint& pose) {
  return pose.place(
      radar.position +
      std::polar(detection.range, radar.yaw + detection.azimuth / radar.azimuth_scale));
}

/// The direction in which a stretch's landmarks are spread out most.
inline Point chord_of(const Path& path) {
  return direction(std::arg(path.knots.back().position - path.knots.front().position));
}

}  // namespace radarcal::refine
