// Puts the signals on one clock, and adds the yaw rate that the radars' targets show.
#pragma once

#include <cstddef>
#include <vector>

#include "pipeline/screen.hpp"

namespace radarcal {

struct Alignment {
  Signals drives;                      ///< those selected, with their clocks and that yaw rate
  std::size_t anchor = 0;              ///< the radar that shares most with the others
  std::vector<bool> mirror_confirmed;  ///< per radar: it turns the same way as the others
  std::vector<Omission> misfits;  ///< when there are any, they must go before the rest is of use
};

/// The radars' clocks alone.
Alignment align_radars(const Setup& setup, const Selection& selection);

/// Also their error models, the targets' yaw rate and the odometry's clock.
Alignment align(const Setup& setup, const Screening& screening, const Selection& selection);

}  // namespace radarcal
