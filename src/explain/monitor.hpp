// The words of the monitor.
#pragma once

#include <string>

#include "radarcal/monitor.hpp"

namespace radarcal {

struct LostRadar {
  std::string name;
  bool is_silent = false;  ///< else it is blind: its scans come, but show no motion
};

Finding finding_on(const LostRadar& radar);

/// Empty for none.
std::string advice_to_drive(Manoeuvre manoeuvre);

}  // namespace radarcal
