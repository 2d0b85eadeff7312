// The route, integrated into poses.
#pragma once

#include <cstdint>

#include "radarcal/simulate.hpp"
#include "sim/route.hpp"

namespace radarcal::sim {

class Platform {
 public:
  explicit Platform(const SimulateOptions& options)
      : route_(options), start_time_(options.start_time) {}

  /// `time` is s from the start, and never decreases. The integration has its own fixed steps, so
  /// the answer does not depend on which other times were asked for.
  TrueMotion at(double time);

 private:
  Pose advanced(const Pose& from, double time);

  Route route_;
  double start_time_;
  std::int64_t steps_ = 0;
  Pose pose_;  ///< after `steps_` steps
};

}  // namespace radarcal::sim
