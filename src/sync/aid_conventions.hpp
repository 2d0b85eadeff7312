// Other ways in which programs write poses and an IMU's readings.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "radarcal/recording.hpp"
#include "sync/sensor.hpp"

namespace radarcal {

struct AidConvention {
  Sensor aid;
  std::string_view name;     ///< for `--convention`
  std::string_view meaning;  ///< a clause
  void (*undo)(Drive&);      ///< rewrites the aid as the manual's conventions have it
  bool shows_in_motion = true;
};

std::span<const AidConvention> aid_conventions();

/// Undoes the conventions that `names` lists, between commas, and notes them in the drive. Throws
/// InputError for a name that is none of the aid's.
void undo_conventions(Drive& drive, Sensor aid, const std::string& names);

/// rad by which true north may differ from the grid's, where the positions are plainly UTM and the
/// drive does not say which of the two its heading counts from. Otherwise zero.
double unstated_convergence(const Drive& drive);

}  // namespace radarcal
