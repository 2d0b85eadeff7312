// What the report draws. Angles are in radians, in the calibration's frame.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/calibration.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

struct Diagnostics {
  enum class Use { used, too_slow, rejected, no_data };

  struct Moment {
    std::size_t drive = 0;
    double time = 0;                ///< s since the start; drives follow one another
    double speed = 0;               ///< m/s
    std::optional<double> turning;  ///< rad/s if the calibration is metric, else m/s
    Use use = Use::no_data;
    /// Shares of the whole recording's information; each sums to one, or is zero throughout.
    double yaw_information = 0;
    double position_information = 0;
    /// m/s: RMS disagreement between the radars. Zero unless used or rejected.
    double residual_before = 0;
    double residual_after = 0;
  };

  struct Minimum {
    double yaw = 0;
    double axis = 0;
  };

  /// The paper's cost for one radar against the reference, in the reference radar's frame.
  struct CostSurface {
    std::string radar;
    std::size_t yaw_cells = 0;   ///< cell i is centred on -pi + (i + 0.5) * 2 pi / yaw_cells
    std::size_t axis_cells = 0;  ///< cell j is centred on (j + 0.5) * pi / axis_cells
    std::vector<float> rms;      ///< m/s, at [j * yaw_cells + i]
                                 /// The calibration's answer, as far as it is determined.
    std::optional<double> yaw;
    std::optional<double> axis;
    std::vector<Minimum> rivals;
  };

  /// The answer from the first `seconds` of the data.
  struct Progress {
    double seconds = 0;
    std::vector<RadarCalibration> radars;
  };

  struct MapPoint {
    float x = 0;  ///< m
    float y = 0;  ///< m
    std::size_t radar = 0;
  };

  /// In the order of Calibration::radars.
  struct Radar {
    std::string name;
    TrackStatistics statistics;  ///< counts are summed over drives
    double velocity_noise = 0;   ///< m/s per scan, one standard deviation
    /// Where its detections were seen, in its own frame. All zero without detections.
    double min_azimuth = 0;
    double max_azimuth = 0;
    double max_range = 0;
    Scan typical_scan;  ///< empty without detections
    std::optional<EgoVelocity> typical_velocity;
  };

  /// A radar's velocity in its own frame, beside what the other sensor's motion makes it.
  struct Comparison {
    struct Point {
      double time = 0;                     ///< s, as in the timeline
      std::array<float, 3> measured = {};  ///< m/s
      std::array<float, 3> predicted = {};
    };
    std::string radar;
    std::vector<Point> points;
  };

  /// One radar's detections among a lidar's points. Places are m ahead of the radar, to its left
  /// and above it, in level axes.
  struct Overlay {
    using Place = std::array<float, 3>;
    struct Detections {
      std::vector<Place> places;
      double coincidence = 0;  ///< the share that lie on a lidar's point, over the whole drive
    };
    std::string radar;
    bool has_elevation = false;
    std::vector<Place> lidar;  ///< of what stands above the ground
    std::optional<Detections> nominal;
    std::optional<Detections> fitted;
  };

  /// "Before" is the nominal mounts if every radar has one, else the median start.
  bool before_is_nominal = false;
  std::vector<Moment> timeline;  ///< about two a second, however long the drive
  std::vector<CostSurface> cost_surfaces;
  std::vector<Progress> progress;
  /// The same stationary detections, over one stretch with a turn. Empty without a metric answer.
  std::vector<MapPoint> map_before;
  std::vector<MapPoint> map_after;
  std::vector<MapPoint> map_path;  ///< where the platform went meanwhile
  std::vector<Radar> radars;
  std::vector<Comparison> comparisons;
  /// The share of detections that coincide with one that another radar saw.
  std::optional<double> coincidence_before;
  std::optional<double> coincidence_after;
  std::vector<Overlay> overlays;
};

}  // namespace radarcal
