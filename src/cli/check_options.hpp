// The change that still holds, for `check` and `monitor`.
#pragma once

#include "cli/command.hpp"
#include "radarcal/check.hpp"

namespace radarcal::cli {

Option tolerance_option();
Tolerance tolerance(const Arguments& arguments);

}  // namespace radarcal::cli
