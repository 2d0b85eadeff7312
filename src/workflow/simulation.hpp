// The simulator's options as users set them: by name, in degrees, metres and seconds.
#pragma once

#include <string>
#include <vector>

#include <functional>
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

/// A drive whose gyro, poses and IMU have no errors, and so serve as the truth. `rig` is "pair",
/// "car" or "robot", or empty for the one that suits the trajectory. Any `mounts` replace the
/// rig's.
SimulateOptions true_drive(Trajectory trajectory, const std::string& rig,
                           const std::vector<Mount>& mounts, bool elevation);

/// The same drive, seen by a lidar on the roof. Throws InputError if it can have none.
SimulateOptions with_lidar(SimulateOptions drive);

/// The true mounts in the frame of the drive's lidar, or in the vehicle's if it has none.
std::vector<Mount> true_mounts(const SimulateOptions& drive);

/// Calls `on_file` with the name and the bytes of a PCD file for each sweep of the drive's lidar.
void simulate_pcd_files(
    const SimulateOptions& drive,
    const std::function<void(const std::string& name, const std::string& bytes)>& on_file);

/// The radar of that name, or all of them if it is empty. `what` opens the message if there is
/// none.
std::vector<SimulatedRadar*> radars_named(SimulateOptions& options, const std::string& name,
                                          const std::string& what);

}  // namespace radarcal::workflow
