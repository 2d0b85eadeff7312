// The command line, as a function.
#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace radarcal::cli {

/// `arguments` are those after the program's name. Returns the exit status, and reports every
/// failure on `err` instead of throwing.
int run(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err);

}  // namespace radarcal::cli
