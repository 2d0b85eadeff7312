// What a radar's systematic errors make of an echo.
#pragma once

#include <cstdint>

#include "radarcal/simulate.hpp"
#include "sim/echoes.hpp"
#include "sim/viewpoint.hpp"

namespace radarcal::sim {

/// Before any noise.
struct Reading {
  Vector3 position;
  double doppler = 0;
};

class Distortion {
 public:
  Distortion(const SimulatedRadar& radar, std::uint64_t seed);

  /// `earlier` is the radar at the time of its Doppler.
  [[nodiscard]] Reading read(const Echo& echo, const Viewpoint& view,
                             const Viewpoint& earlier) const;
  /// The least-squares velocity from stationary reflectors all over the view.
  [[nodiscard]] Vector3 fitted_velocity(const Viewpoint& view, const Viewpoint& earlier) const;

 private:
  /// `share` runs from -1 to 1 over the view.
  [[nodiscard]] double ripple(double share) const;

  SimulatedRadar radar_;
  bool bends_azimuth_;
  double ripple_number_ = 0;  ///< rad of phase from the boresight to the edge
  double ripple_phase_ = 0;
  double ripple_mean_ = 0;
  double ripple_slope_ = 0;
  double ripple_size_ = 1;
};

}  // namespace radarcal::sim
