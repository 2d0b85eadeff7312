// A few whole scans, evenly spread over a drive whose length is not known beforehand.
#pragma once

#include <cstddef>
#include <vector>

#include "radarcal/types.hpp"

namespace radarcal {

/// Keeps every scan, then every second, every fourth and so on: 64 to 128 once it has seen as many.
class ScanSamples {
 public:
  void add(const Scan& scan);
  /// In the order given.
  std::vector<Scan> take();

 private:
  std::vector<Scan> kept_;
  std::size_t seen_ = 0;
  std::size_t stride_ = 1;
};

}  // namespace radarcal
