// The parts of the options that users reach by a name, in degrees, metres and seconds. An unknown
// name throws InputError; the library checks the values.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "radarcal/check.hpp"
#include "radarcal/io/read.hpp"

namespace radarcal::workflow {

inline constexpr int kMaxThreads = 1024;

/// Zero, which the readers refuse, for anything but 1 and -1.
inline int to_sign(double number) {
  return number == 1 || number == -1 ? static_cast<int>(number) : 0;
}

/// The place of `name` among `names`. `what` opens the message.
std::size_t index_of(const std::string& name, const std::vector<std::string>& names,
                     const std::string& what);

/// Those of a radar, of "poses", "imu", "lidar" or "yaw-rate", or of all inputs if `name` is empty.
io::InputOptions& options_of(io::ReadOptions& options, const std::string& name);

void set_limit(Limits& limits, const std::string& name, double value);
void set_tolerance(Tolerance& tolerance, const std::string& name, double value);
/// For all radars if `radar` is empty.
void set_prior(Priors& priors, const std::string& radar, std::string name, double value);

/// Refuses what can be refused before any input is read.
void validate(const CalibrateOptions& options);

}  // namespace radarcal::workflow
