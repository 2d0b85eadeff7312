// What `check`, `compare` and `monitor` share.
#pragma once

#include "cli/command.hpp"
#include "radarcal/check.hpp"

namespace radarcal::cli {

Option tolerance_option();
Tolerance tolerance(const Arguments& arguments);
Exit exit_status(Verdict verdict);

}  // namespace radarcal::cli
