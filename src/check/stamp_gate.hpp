// Tells a clock that jumps from one wrong stamp.
#pragma once

#include <cmath>

namespace radarcal {

class StampGate {
 public:
  static constexpr double kJump = 5;  ///< s

  /// A stamp far from the one before is refused. If the next follows it, the clock has jumped.
  bool admits(double time) {
    if (!std::isfinite(time)) return false;
    const bool is_far = std::abs(time - last_) > kJump;
    if (is_far && !(time >= refused_ - kJump)) {
      refused_ = time;
      return false;
    }
    last_ = time;
    refused_ = NAN;
    return true;
  }

  /// The last that was admitted; NaN before the first.
  double last() const { return last_; }

 private:
  double last_ = NAN;
  double refused_ = NAN;
};

}  // namespace radarcal
