// The simulator's options as users set them: by name, in degrees, metres and seconds.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "radarcal/simulate.hpp"

namespace radarcal::workflow {

/// One number of a drive or of a radar. The simulator checks its range.
template <typename Options>
struct Setting {
  const char* name;
  const char* unit;
  const char* meaning;
  void (*set)(Options&, double);
};

std::vector<Setting<SimulateOptions>> drive_settings();
std::vector<Setting<SimulatedRadar>> radar_settings();

/// A drive whose aiding has no errors, and so serves as the truth. `rig` is "pair", "car" or
/// "robot", or empty for the one that suits the trajectory. Any `mounts` replace the rig's own.
SimulateOptions true_drive(Trajectory trajectory, const std::string& rig,
                           const std::vector<Mount>& mounts, bool elevation);

/// The radar of that name, or all of them if it is empty. `what` opens the message if there is
/// none.
std::vector<SimulatedRadar*> radars_named(SimulateOptions& options, const std::string& name,
                                          const std::string& what);

}  // namespace radarcal::workflow
