// Running seeded trials, and holding their results against the truth.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/simulate.hpp"
#include "support/angles.hpp"
#include "support/parallel.hpp"
#include "support/plane.hpp"

namespace radarcal::experiments {

/// The error of a quantity that was not given. It fails every limit.
inline constexpr double kNoAnswer = HUGE_VAL;

/// The results of `trial(0)` to `trial(count - 1)`, worked out on every core.
template <typename Trial>
auto run_trials(std::size_t count, const Trial& trial) {
  std::vector<decltype(trial(count))> results(count);
  parallel_for(count, 0, [&](std::size_t index) { results[index] = trial(index); });
  return results;
}

template <typename Result>
std::vector<double> column(const std::vector<Result>& results, double Result::*field) {
  std::vector<double> values;
  values.reserve(results.size());
  for (const Result& result : results) values.push_back(result.*field);
  return values;
}

inline double share(std::size_t count, std::size_t of) {
  return static_cast<double>(count) / static_cast<double>(of);
}

inline double rms(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value * value;
  return std::sqrt(sum / static_cast<double>(values.size()));
}

/// The defaults, on one thread because trials run side by side.
inline CalibrateOptions trial_options(bool paper = false) {
  return {.paper = paper, .motion = false, .threads = 1};
}

/// With limits so wide that an estimate is never withheld for its interval.
inline CalibrateOptions unlimited_options(bool paper = false) {
  CalibrateOptions options = trial_options(paper);
  options.limits = {100, 100, 100, 100};
  return options;
}

/// What the batch ended on, even where a rival answer keeps it from being reported.
inline const std::vector<RadarCalibration>& batch_answer(const Calibration& result) {
  const bool withheld = result.status == Status::ambiguous && !result.alternatives.empty();
  return withheld ? result.alternatives.front().radars : result.radars;
}

inline Vector2 position_of(const Mount& mount) { return {mount.x, mount.y}; }

inline Mount seen_from(const Mount& reference, const Mount& mount) {
  const Vector2 position = rotated(position_of(mount) - position_of(reference), -reference.yaw);
  return {mount.name, position.x(), position.y(), wrap_angle(mount.yaw - reference.yaw)};
}

/// A simulated radar's mount in the frame of the first.
inline Mount true_mount(const SimulateOptions& drive, std::size_t radar) {
  return seen_from(drive.radars.front().mount, drive.radars[radar].mount);
}

/// The magnitude of the error of a quantity that repeats every `period`, or never.
inline double error_of(const Quantity& quantity, double truth, double period = HUGE_VAL) {
  return quantity ? std::abs(std::remainder(quantity->value - truth, period)) : kNoAnswer;
}

inline double half_width_of(const Quantity& quantity) {
  return quantity ? (quantity->high - quantity->low) / 2 : kNoAnswer;
}

struct MountError {
  double yaw = kNoAnswer;       ///< degrees
  double axis = kNoAnswer;      ///< degrees
  double position = kNoAnswer;  ///< m
};

inline MountError error_of(const RadarCalibration& radar, const Mount& truth) {
  return {degrees(error_of(radar.yaw, truth.yaw, 2 * kPi)),
          degrees(error_of(radar.axis, angle_of(position_of(truth)), kPi)),
          std::hypot(error_of(radar.x, truth.x), error_of(radar.y, truth.y))};
}

inline void keep_largest(double& largest, double value) { largest = std::max(largest, value); }

}  // namespace radarcal::experiments
