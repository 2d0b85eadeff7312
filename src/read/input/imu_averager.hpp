// An IMU's samples as they are read. An hour at 1 kHz would take 200 MB, and the fit uses no more
// than about 200 Hz.
#pragma once

#include <vector>

#include "radarcal/types.hpp"

namespace radarcal::io {

/// Averages the samples of an IMU that is faster than 450 Hz over 5 ms.
class ImuAverager {
 public:
  /// Returns whether `samples` has grown, and not only changed its last one.
  bool add(const ImuSample& sample, std::vector<ImuSample>& samples) {
    constexpr double kLongestStep = 0.0022;  // s
    constexpr double kSpan = 0.0045;         // s from the first of a mean's samples to the last
    const double step = sample.time - last_time_;
    last_time_ = sample.time;
    if (samples.empty() ||
        !(step > 0 && step < kLongestStep && sample.time < first_time_ + kSpan)) {
      samples.push_back(sample);
      first_time_ = sample.time;
      count_ = 1;
      return true;
    }
    ++count_;
    using S = ImuSample;
    for (const auto value : {&S::time, &S::wx, &S::wy, &S::wz, &S::ax, &S::ay, &S::az})
      samples.back().*value += (sample.*value - samples.back().*value) / count_;
    return false;
  }

 private:
  double first_time_ = 0;
  double last_time_ = 0;
  double count_ = 0;
};

}  // namespace radarcal::io
