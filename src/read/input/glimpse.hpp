// A look at the start of a source.
#pragma once

#include <cmath>
#include <set>

#include "read/input/sources.hpp"

namespace radarcal::io {

struct Glimpse {
  std::set<std::string> radars;
  double first = HUGE_VAL;  ///< s
  double last = -HUGE_VAL;
};

/// Reads a few scans, and on to the first after `until`. A fault is left to the real reading.
Glimpse glimpse(const Source& source, const ReadOptions& options, double until = -HUGE_VAL);

}  // namespace radarcal::io
