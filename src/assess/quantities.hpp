// From a solution in the platform's frame to the quantities that the user asked for.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "assess/uncertainty.hpp"
#include "radarcal/calibrate.hpp"

namespace radarcal {

// How far the vehicle's origin is from where the fit has it. These have priors and no data.
inline constexpr Field kAxleError{"axle_error"};
inline constexpr Field kCentreLineError{"centre_line_error"};

/// The level frame that results are given in.
struct Viewpoint {
  std::size_t reference = 0;
  Frame frame = Frame::reference;
  /// The vehicle's centre line lies so that these radars' y are, on average, these values. When
  /// empty it comes from the wheel speed, if that was in the model.
  std::vector<std::pair<std::size_t, double>> centre_line = {};
  bool has_front = true;  ///< else the vehicle's frame is open by half a turn
  /// Per radar: the rotation from its own frame to that of its signals, which were levelled.
  std::vector<Matrix3> levelling = {};

  /// rad: its x axis in the platform's frame.
  double heading(const Parameters& parameters) const;
  /// In the platform's frame.
  bool has_y(const Parameters& parameters) const;
  Vector2 origin(const Parameters& parameters) const;
  Vector2 position(const Parameters& parameters, std::size_t radar) const;
  /// From a radar's own frame into the platform's.
  Matrix3 attitude(const Parameters& parameters, std::size_t radar) const;
};

/// Fills the radars' mounts and their joint covariance, however wide the intervals.
Calibration with_mounts(Calibration calibration, const Solution& solution,
                        const Uncertainty& uncertainty, const Viewpoint& viewpoint);

/// Fills the drives' offsets and gyro figures, and each radar's offset in the first drive.
Calibration with_clocks(Calibration calibration, const Solution& solution,
                        const Uncertainty& uncertainty, std::size_t reference,
                        const Signals& drives);

}  // namespace radarcal
