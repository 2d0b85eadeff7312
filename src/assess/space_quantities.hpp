// From a solution in space to the mounts in a sensor's frame.
#pragma once

#include <vector>

#include "assess/uncertainty.hpp"
#include "radarcal/calibrate.hpp"

namespace radarcal {

/// A radar's rotation and position in the frame of `origin`, which may be any sensor.
struct SpaceView {
  Sensor origin;
  std::vector<Matrix3> levelling;  ///< see Viewpoint
  std::vector<bool> held_level;    ///< see SpaceStart

  /// From the platform's frame into the result's.
  Matrix3 to_frame(const Parameters& parameters) const;
  Matrix3 attitude(const Parameters& parameters, std::size_t radar) const;
  Vector3 position(const Parameters& parameters, std::size_t radar) const;
};

/// What a radar has in the platform's frame, whatever the result's axes make of it.
struct Determined {
  bool rotation = false;  ///< for a radar that is held level, its heading
  bool across = false;    ///< its position across the axis that the platform turns about
  bool height = false;
};

struct SpaceMounts {
  Calibration calibration;
  std::vector<Determined> determined;
};

/// Fills the six numbers of each radar, as far as they are within `limits`, and their covariance.
SpaceMounts with_mounts_in_space(Calibration calibration, const Solution& solution,
                                 const Uncertainty& uncertainty, const SpaceView& view,
                                 const Limits& limits);

/// At the solution's instants, in the view's frame and on the clock of the radar `reference`.
std::vector<Motion> motion_in_space(const Solution& solution, const SpaceView& view,
                                    const Signals& drives, std::size_t reference);

}  // namespace radarcal
