// The frame that results are given in. It changes coordinates, and nothing else.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "model/parameters.hpp"
#include "radarcal/calibration.hpp"

namespace radarcal {

// How far the vehicle's origin is from where the fit has it. These have priors and no data.
inline constexpr Field kAxleError{"axle_error"};
inline constexpr Field kCentreLineError{"centre_line_error"};
inline constexpr Field kGroundHeight{"ground_height"};

struct OutputFrame {
  std::size_t reference = 0;
  Frame frame = Frame::reference;
  bool on_level_platform = true;
  /// False where the fit does not place it, such as a vehicle whose front is not known.
  bool exists = true;
  /// The vehicle's centre line lies so that these radars' y are, on average, these values. When
  /// empty it comes from the wheel speed.
  std::vector<std::pair<std::size_t, double>> centre_line = {};
  bool has_y = true;  ///< else that centre line is only a guess
  /// Per radar: the rotation from its own frame to that of its signals, which were levelled.
  std::vector<Matrix3> levelling = {};

  /// The sensor that has its origin; the platform stands for the vehicle.
  Sensor sensor() const;
  /// Whether its z is the platform's.
  bool is_level() const {
    return frame == Frame::vehicle || (frame == Frame::reference && on_level_platform);
  }

  /// Takes the platform's axes to its own.
  Matrix3 axes(const Parameters& parameters) const;
  /// In the platform's frame.
  Vector3 origin(const Parameters& parameters) const;

  /// From a radar's own frame into the platform's, and into this one.
  Matrix3 on_platform(const Parameters& parameters, std::size_t radar) const;
  Matrix3 attitude(const Parameters& parameters, std::size_t radar) const;
  Vector3 position(const Parameters& parameters, std::size_t radar) const;
};

}  // namespace radarcal
