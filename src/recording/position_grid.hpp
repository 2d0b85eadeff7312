// A radar measures range and azimuth. One whose x and y lie on a coarse grid, as in Continental's
// cluster lists, reports the output of a tracker, and its Doppler was derived from that.
#pragma once

#include <optional>
#include <vector>

#include "radarcal/types.hpp"

namespace radarcal {

/// m. Empty unless the scans' positions lie on a grid that is too coarse to come from rounding a
/// file's decimals.
std::optional<double> position_grid(const std::vector<Scan>& scans);

}  // namespace radarcal
