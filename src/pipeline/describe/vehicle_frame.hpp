// The rig's place on a vehicle that does not slip sideways.
#pragma once

#include <optional>
#include "assess/estimate.hpp"
#include "assess/limits.hpp"
#include "assess/output_frame.hpp"
#include "pipeline/prepare/setup.hpp"

namespace radarcal {

/// An estimate with the frame that it is given in.
struct Framed {
  RigEstimate estimate;
  OutputFrame frame;
  Notes notes = {};
  Quantity wheel_speed_factor = {};
  std::optional<Solution> vehicle = {};  ///< the fit that gave the vehicle's frame

  Vertical vertical() const {
    return {frame.axes(estimate.posterior.parameters()).col(2), frame.is_level()};
  }
};

/// For the vehicle's frame, adds the vehicle to the posterior. Its assumption moves no radar
/// against another. In any frame, compares the wheel speed.
Framed with_vehicle(Framed framed, const Setup& setup, const Signals& drives);

}  // namespace radarcal
