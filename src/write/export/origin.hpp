// A shift that all radars share is a difference of origins, as REP 105 lets base_link be anywhere.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "write/export/layout.hpp"

namespace radarcal::io {

/// One coordinate of a radar, in the result and in the user's mounts, where it may be NaN.
struct Coordinate {
  Quantity found;
  double given = 0;
};

/// m, found minus given. Empty unless two or more radars share it, well beyond their intervals.
std::optional<double> shared_shift(const std::vector<Coordinate>& radars);

/// A radar's position as the user has it, in the result's frame.
struct UsersPosition {
  const Placement* radar = nullptr;
  Vector3 position;
};

/// Throws InputError if a result in the vehicle's frame would shift the whole rig from where
/// `source` has it. Where the user has said where the axle is, it only warns.
void refuse_other_origin(const Layout& layout, const std::vector<UsersPosition>& positions,
                         const std::string& source, std::vector<std::string>& warnings);

}  // namespace radarcal::io
