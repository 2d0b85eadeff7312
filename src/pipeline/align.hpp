// Puts the signals on one clock, and adds the yaw rate that the radars' targets show.
#pragma once

#include <cstddef>
#include <vector>

#include "pipeline/selection.hpp"
#include "pipeline/setup.hpp"

namespace radarcal {

struct Alignment {
  Signals drives;                      ///< those selected, with their clocks and that yaw rate
  std::size_t anchor = 0;              ///< the radar that shares most with the others
  std::vector<bool> mirror_confirmed;  ///< per radar: it turns the same way as the others
  std::vector<Omission> misfits;  ///< when there are any, they must go before the rest is of use
};

Alignment align(const Setup& setup, const Selection& selection);

}  // namespace radarcal
