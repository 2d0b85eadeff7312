// Pieces of the sentences in findings and errors.
#pragma once

#include <string>
#include <vector>

namespace radarcal {

/// With a decimal point whatever the locale.
std::string decimal(double value, int digits);

/// "a", "a and b", "a, b and c".
std::string listed(const std::vector<std::string>& names);

}  // namespace radarcal
