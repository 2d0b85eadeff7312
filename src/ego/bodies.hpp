// Slowly moving objects, such as a person who crosses the view. Each of their detections may be an
// inlier, but they lie close together and their residuals share a sign.
#pragma once

#include <cstdint>
#include <vector>

#include "ego/refine.hpp"

namespace radarcal::ego {

/// Reuses its memory from scan to scan.
class BodyFinder {
 public:
  /// `rays` are those of `scan`. Returns whether `rest` now holds them without the moving bodies.
  bool cut(const Scan& scan, const Rays& rays, const Fit& fit, Rays& rest);

 private:
  /// A detection in or near the gate.
  struct Member {
    std::uint32_t index = 0;
    std::uint32_t cell = 0;
    float error = 0;  ///< standard deviations
    bool moves = false;
  };

  struct Cell {
    float count = 0;
    float error = 0;
    float last_doppler = 0;
  };

  void gather(const Rays& rays, const Fit& fit);
  void mark(const Scan& scan, float shift);

  std::vector<Member> members_;
  std::vector<Cell> cells_;
};

}  // namespace radarcal::ego
