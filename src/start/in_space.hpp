// A start for all radars and aids together.
//
// The platform's frame has the origin of one aid, the anchor, and its z is that aid's up. So a
// radar's height is one parameter, whatever the aid's axes.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "solve/solution.hpp"
#include "start/which_way_up.hpp"

namespace radarcal {

/// One radar against one aid in one drive.
struct Tie {
  Sensor aid;
  std::size_t drive = 0;
  std::size_t radar = 0;
  AidMatch match;
  WayUp way_up;

  double unexplained() const { return match.best.miss / match.variation; }
};

/// Those of all radars that have enough time in common with an aid.
std::vector<Tie> find_ties(const Signals& drives, int threads);

/// Of those to `aid`, and of `radar` if that is given, the one that shows a mount best.
const Tie* best_tie(const std::vector<Tie>& ties, Sensor aid,
                    std::optional<std::size_t> radar = {});

/// Sets the clocks and the poses' unit in drive `d`. `given` are offsets that stay as they are.
DriveSignals with_ties(DriveSignals signals, std::size_t d, const std::vector<Tie>& ties,
                       const std::vector<std::optional<double>>& given);

struct SpaceStart {
  Parameters parameters;
  std::vector<bool> placed;
  std::vector<bool> held_level;  ///< per radar: it has no elevation, and its tilt is only its prior
};

/// Frees its mount, under weak priors. The height starts at zero.
void place_in_space(Parameters& parameters, Sensor sensor, const Matrix3& rotation,
                    const Vector3& position, std::optional<double> tilt_sigma = {});

/// `tilt_sigmas` (rad) are per radar, and empty for one with elevation.
SpaceStart start_in_space(const Signals& drives, const std::vector<Tie>& ties, Sensor anchor,
                          const std::vector<std::optional<double>>& tilt_sigmas);

}  // namespace radarcal
