#include "sync/trajectory.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/decompositions.hpp"
#include "support/false_alarm.hpp"
#include "support/rotation.hpp"
#include "support/rotation_vector.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

constexpr double kShortestStep = 0.09;  // s: faster poses are thinned to about 10 Hz
constexpr double kLongestPeriod = 2.5;  // s: slower poses miss the turns
constexpr double kLongestRepeat = 1.1;  // s for which a logger may repeat a stale position

struct Frame3 {
  double time = 0;
  Vector3 position;
  Matrix3 rotation;
};

Frame3 frame_of(const Pose& pose) {
  return {
      pose.time, {pose.x, pose.y, pose.z}, rotation_from_rpy({pose.roll, pose.pitch, pose.yaw})};
}

Frame3 between(const Frame3& a, const Frame3& b, double time) {
  const double share = (time - a.time) / (b.time - a.time);
  const Vector3 turn = rotation_vector_of(a.rotation.transpose() * b.rotation);
  return {time, a.position + share * (b.position - a.position),
          a.rotation * rotation_from_vector(share * turn)};
}

std::vector<Pose> in_order(std::vector<Pose> poses, double origin) {
  std::erase_if(poses, [](const Pose& pose) {
    return !std::isfinite(pose.time + pose.x + pose.y + pose.z + pose.roll + pose.pitch + pose.yaw);
  });
  for (Pose& pose : poses) pose.time -= origin;
  sort_by_time(poses);
  return poses;
}

// A logger repeats the last position of a slower source until it is renewed. A platform that stands
// keeps its position for longer.
std::vector<Pose> without_stale_copies(const std::vector<Pose>& poses) {
  std::vector<Pose> fresh;
  for (auto first = poses.begin(); first != poses.end();) {
    const auto next = std::find_if(first, poses.end(), [&](const Pose& pose) {
      return pose.x != first->x || pose.y != first->y || pose.z != first->z;
    });
    fresh.insert(fresh.end(), first,
                 next[-1].time - first->time > kLongestRepeat ? next : first + 1);
    first = next;
  }
  return fresh;
}

/// The constant twist that leads from each pose of an even grid to the next.
struct Steps {
  std::vector<Sample> velocity;
  std::vector<Sample> turning;

  void add(const Frame3& from, const Frame3& to) {
    const double seconds = to.time - from.time;
    const Vector3 turn = rotation_vector_of(from.rotation.transpose() * to.rotation);
    const Vector3 chord = from.rotation.transpose() * (to.position - from.position);
    const Vector3 arc = chord - skew(turn) * (chord / 2 - skew(turn) * chord / 12);
    velocity.push_back({from.time + seconds / 2, arc / seconds});
    turning.push_back({from.time + seconds / 2, turn / seconds});
  }
};

Steps steps_of(const std::vector<Pose>& poses, double step, double gap) {
  // A step ends on a pose that is this near, so that no part of a jump leaks into the next.
  const double slack = step / 100;
  Steps steps;
  Frame3 last = frame_of(poses.front());
  for (std::size_t i = 1; i < poses.size(); ++i) {
    if (poses[i].time - poses[i - 1].time > gap) last = frame_of(poses[i]);
    while (last.time + step <= poses[i].time + slack) {
      const double time =
          last.time + step < poses[i].time - slack ? last.time + step : poses[i].time;
      const Frame3 next = between(frame_of(poses[i - 1]), frame_of(poses[i]), time);
      steps.add(last, next);
      last = next;
    }
  }
  return steps;
}

// A jump is a step far from the median of its neighbours, against how much steps usually differ.
void mark_jumps(const std::vector<Sample>& steps, std::vector<bool>& jumped) {
  constexpr std::size_t kReach = 3;
  constexpr std::size_t kCount = 2 * kReach + 1;
  if (steps.size() < kCount) return;
  std::vector<double> changes(steps.size());
  for (std::size_t i = 1; i < steps.size(); ++i)
    changes[i] = (steps[i].value - steps[i - 1].value).norm();
  const double usual = 4 * quantile(changes, 0.9) + 1e-9;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const std::size_t first = std::min(i - std::min(i, kReach), steps.size() - kCount);
    const auto middle = [&](const auto& of) {
      std::vector<double> values(kCount);
      for (std::size_t k = 0; k < kCount; ++k) values[k] = of(first + k);
      return median(std::move(values));
    };
    Vector3 miss = steps[i].value;
    for (Index axis = 0; axis < 3; ++axis)
      miss[axis] -= middle([&](std::size_t k) { return steps[k].value[axis]; });
    if (miss.norm() > usual + 4 * middle([&](std::size_t k) { return changes[k]; }))
      jumped[i] = true;
  }
}

// Of the steps' third differences, in which little motion is left. A drive may stand for most of
// the time, so this is not their median.
Vector3 roughness(const std::vector<Sample>& steps) {
  constexpr double kShare = 0.8;
  constexpr double kNormalQuantile = 1.2816;
  Vector3 sigma;
  for (Index axis = 0; axis < 3; ++axis) {
    std::vector<double> sizes;
    for (std::size_t i = 3; i < steps.size(); i += stride_for_median(steps.size())) {
      const Vector3 difference =
          steps[i].value - 3 * (steps[i - 1].value - steps[i - 2].value) - steps[i - 3].value;
      sizes.push_back(std::abs(difference[axis]));
    }
    sigma[axis] = quantile(std::move(sizes), kShare) / kNormalQuantile;
  }
  return sigma;
}

// White noise on the poses makes neighbouring steps err in opposite ways. A series takes its
// samples as independent, so they get the variance that gives the right one under the kernel.
Series with_noise(std::vector<Sample> steps, const std::vector<bool>& jumped, double step) {
  constexpr double kResolution = 1e-4;  // of the largest step: nothing is given infinite weight
  std::size_t index = 0;
  std::erase_if(steps, [&](const Sample& /*step*/) { return jumped[index++]; });
  double largest = 1e-3;
  for (const Sample& one : steps) largest = std::max(largest, one.value.norm());
  const Vector3 of_poses = (roughness(steps) * step).cwiseAbs2() / 70;
  // Steps that are longer than the kernel are interpolated, not averaged.
  const double gain = step > kWindow ? 2 / square(step) : 3 / square(kWindow);
  const Vector3 variance = gain * of_poses.array() + square(kResolution * largest);
  for (Sample& one : steps) one.covariance = variance.asDiagonal();
  return Series(std::move(steps), square(step) / 12);
}

// The share of a step's variance that is left under the instants' kernel.
double kept_by_kernel(const Series& steps) {
  return std::min(2 * steps.period() / (3 * kWindow), 1.0);
}

// Adds the variance of odometry's random walk, which the kernel averages far less than white noise
// on the poses. It is estimated from second differences between instants, and bounded by the steps'
// roughness.
Series with_drift(const Series& white) {
  std::vector<Sample> steps = white.samples();
  std::array<std::vector<double>, 3> bends;
  for (std::size_t i = 0; i < steps.size(); i += stride_for_median(steps.size())) {
    const auto at = [&](double shift) {
      return white.read(steps[i].time + shift * kWindow, kWindow);
    };
    const std::array readings = {at(-1), at(0), at(1)};
    if (!readings[0] || !readings[1] || !readings[2]) continue;
    const Vector3 bend = readings[0]->value - 2 * readings[1]->value + readings[2]->value;
    for (Index axis = 0; axis < 3; ++axis) bends[axis].push_back(bend[axis]);
  }
  const Vector3 most = roughness(steps).cwiseAbs2() / 20;
  const double kept = kept_by_kernel(white);
  for (Index axis = 0; axis < 3 && !steps.empty(); ++axis) {
    // A second difference has ten times the variance of white noise under the kernel, and four
    // times that of a drift.
    const double variance = steps.front().covariance(axis, axis);
    const double drift = (square(robust_sigma(bends[axis])) / kept - 10 * variance) / 4;
    for (Sample& one : steps)
      one.covariance(axis, axis) += std::min(std::max(drift, 0.0), most[axis]);
  }
  return white.with_samples(std::move(steps));
}

std::vector<double> restarts_of(const Series& steps) {
  constexpr double kShortestMap = 3;  // s
  constexpr std::size_t kMostMaps = 20;
  const std::vector<Sample>& all = steps.samples();
  std::vector<std::pair<double, double>> pieces;  // length and start
  for (std::size_t i = 1; i < all.size(); ++i) {
    if (all[i].time - all[i - 1].time > 1.5 * steps.period()) pieces.emplace_back(0, all[i].time);
    if (!pieces.empty()) pieces.back().first = all[i].time - pieces.back().second;
  }
  std::ranges::sort(pieces, std::greater());
  std::vector<double> restarts;
  for (const auto& [length, start] : pieces) {
    if (length > kShortestMap && restarts.size() < kMostMaps) restarts.push_back(start);
  }
  std::ranges::sort(restarts);
  return restarts;
}

struct Moments {
  Vector3 mean = Vector3::Zero();
  Matrix3 power = Matrix3::Zero();
};

Moments moments_of(const Series& series) {
  Moments moments;
  double count = 0;
  for (const double time : series.times_spaced_by(kWindow)) {
    const std::optional<Reading> reading = series.read(time, kWindow);
    if (!reading) continue;
    ++count;
    moments.mean += (reading->value - moments.mean) / count;
    moments.power += (reading->value * reading->value.transpose() - moments.power) / count;
  }
  return moments;
}

/// Where the rate of turn varies about one axis far more than about the others.
std::optional<Vector3> main_axis(const Series& turning) {
  constexpr double kLeastTurning = 0.02;  // rad/s RMS: more than a car pitches on a straight road
  const Moments moments = moments_of(turning);
  const Eigensystem axes = eigensystem_of(moments.power - moments.mean * moments.mean.transpose());
  if (axes.values[2] < std::max(square(kLeastTurning), 4 * axes.values[1])) return std::nullopt;
  return axes.vectors.col(2);
}

}  // namespace

SensorMotion motion_of(const std::vector<Pose>& poses, double origin) {
  const std::vector<Pose> ordered = without_stale_copies(in_order(poses, origin));
  if (ordered.size() < 2) return {};
  std::vector<double> periods;
  for (std::size_t i = 1; i < ordered.size(); ++i)
    periods.push_back(ordered[i].time - ordered[i - 1].time);
  const double period = median(std::move(periods));
  if (period > kLongestPeriod) return {};
  const double step = period * std::ceil(kShortestStep / period);
  Steps steps = steps_of(ordered, step, gap_threshold(period));
  std::vector<bool> jumped(steps.velocity.size());
  mark_jumps(steps.velocity, jumped);
  mark_jumps(steps.turning, jumped);
  std::size_t jumps = 0;
  for (std::size_t i = 0; i < jumped.size(); ++i)
    jumps += jumped[i] && (i == 0 || !jumped[i - 1]) ? 1 : 0;
  const Series velocity = with_noise(std::move(steps.velocity), jumped, step);
  return {velocity.sharpened_to(kWindow),
          with_drift(with_noise(std::move(steps.turning), jumped, step)).sharpened_to(kWindow),
          jumps, restarts_of(velocity)};
}

Series about_shown_axes(const Series& turning, double variance) {
  const Matrix3 noise = turning.samples().front().covariance * kept_by_kernel(turning);
  const Eigensystem axes = eigensystem_of(moments_of(turning).power);
  Matrix3 shown = Matrix3::Zero();
  for (Index k = 0; k < 3; ++k) {
    const Vector3 axis = axes.vectors.col(k);
    if (kMostlyNoise * axes.values[k] > axis.dot(noise * axis)) shown += axis * axis.transpose();
  }
  std::vector<Sample> samples = turning.samples();
  for (Sample& sample : samples) {
    sample.value = shown * sample.value;
    sample.covariance =
        shown * sample.covariance * shown + variance * (Matrix3::Identity() - shown);
  }
  return turning.with_samples(std::move(samples));
}

bool is_planar(const std::vector<Pose>& poses) {
  return std::ranges::all_of(
      poses, [](const Pose& pose) { return pose.z == 0 && pose.roll == 0 && pose.pitch == 0; });
}

Vector3 turning_axis(const Series& turning, const Vector3& hint) {
  const Vector3 axis = main_axis(turning).value_or(hint.normalized());
  return axis.dot(hint) < 0 ? Vector3(-axis) : axis;
}

Vector3 conventional_up(const SensorMotion& motion) {
  const Vector3 camera_up = -Vector3::UnitY();
  const Matrix3 travel = moments_of(motion.velocity).power;
  Vector3 up = travel(2, 2) > travel.trace() / 2 ? camera_up : Vector3::UnitZ();
  if (const std::optional<Vector3> axis = main_axis(motion.turning)) {
    const bool camera = std::abs(axis->y()) > std::abs(axis->z());
    up = turning_axis(motion.turning, camera ? camera_up : Vector3::UnitZ());
  }
  // A vehicle travels level, which shows a sensor's pitch on a straight road too.
  const Vector3 ahead = eigensystem_of(travel).vectors.col(2);
  const bool keeps_to_a_line = ahead.dot(travel * ahead) > 0.9 * travel.trace();
  return keeps_to_a_line && std::abs(up.dot(ahead)) < std::sqrt(0.5)
             ? Vector3((up - up.dot(ahead) * ahead).normalized())
             : up;
}

}  // namespace radarcal
