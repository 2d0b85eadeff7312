// From a solution in the anchor's frame to the quantities that the user asked for.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "assess/uncertainty.hpp"
#include "radarcal/calibrate.hpp"

namespace radarcal {

/// The frame that results are given in.
struct Viewpoint {
  std::size_t reference = 0;
  Frame frame = Frame::reference;
  /// The vehicle's centre line lies so that these radars' y are, on average, these values. When
  /// empty it comes from the wheel speed, if that was in the model.
  std::vector<std::pair<std::size_t, double>> centre_line;
  bool has_front = true;  ///< else the vehicle's frame is open by half a turn

  /// rad: its x axis in the anchor's frame.
  double heading(const Parameters& parameters) const;
  /// In the anchor's frame.
  Vec2 origin(const Parameters& parameters) const;
  Vec2 position(const Parameters& parameters, std::size_t radar) const {
    return turn(-heading(parameters)) * (parameters.position(radar) - origin(parameters));
  }
};

inline double half_width(const Estimate& estimate) { return (estimate.high - estimate.low) / 2; }

/// Fills the quantities of `radars` that the solution has, however wide their intervals.
void describe_mounts(const Solution& solution, const Uncertainty& uncertainty,
                     const Viewpoint& viewpoint, std::vector<RadarCalibration>& radars);

/// Fills the drives' offsets and gyro figures, and each radar's offset in the first drive.
void describe_clocks(const Solution& solution, const Uncertainty& uncertainty,
                     std::size_t reference, const std::vector<DriveSignals>& drives,
                     Calibration& calibration);

/// Empties every quantity whose interval is wider than its limit.
void apply_limits(const Limits& limits, Calibration& calibration);

/// Widens the intervals of `radars` to hold those of `other` too.
void widen_to_hold(const std::vector<RadarCalibration>& other,
                   std::vector<RadarCalibration>& radars);

}  // namespace radarcal
