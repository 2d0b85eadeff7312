#include "cues/poses.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kOutputRate = 10;      // Hz, at least
constexpr double kShortestGap = 0.5;    // s: a shorter pause is always bridged
constexpr double kLongestStep = 2.5;    // s: a longer one never is
constexpr double kLongestRepeat = 1.1;  // s for which a logger may repeat a stale pose
constexpr std::size_t kShortestRun = 5;
constexpr double kSmallestJump = 0.1;          // rad
constexpr double kLargestYawAcceleration = 1;  // rad/s^2
constexpr double kNarrowestBandwidth = 1;      // rad/s
constexpr double kWidestBandwidth = 10;        // rad per step: the smoother interpolates
constexpr double kBandwidthRatio = 1.4;        // between those that are tried
constexpr double kHopelessCost = 100;          // over the best so far: narrower ones are not tried
// A localiser's own filter makes poses look clean, and its slow errors cannot be told from motion.
constexpr double kSmallestError = 1e-3;  // rad/s over one second
// The likeliest bandwidth is a compromise with the straight road, and flattens the peaks of turns.
// That would bias the scale, whereas the noise that a wider one lets through averages out.
constexpr double kWidening = 2;

/// Poses with no gap between them, and with their yaw unwrapped.
using Run = std::vector<Pose>;
/// Yaw and its two derivatives, with time counted in typical steps.
using State = Eigen::Vector3d;

/// White jerk drives the yaw, and white noise is added to it. The smoother depends only on their
/// ratio, which is bandwidth^6.
struct Model {
  double step = 0;       ///< s: the typical time between poses
  double bandwidth = 0;  ///< rad per step
  double noise = 0;      ///< rad^2: the variance of one yaw
};

// Finite, in order, one per stamp, and without the copies that a logger makes of a slower source.
std::vector<Pose> fresh_poses(std::vector<Pose> poses) {
  std::erase_if(poses, [](const Pose& pose) { return !std::isfinite(pose.time + pose.yaw); });
  std::ranges::stable_sort(poses, {}, &Pose::time);
  std::vector<Pose> fresh;
  for (auto first = poses.begin(); first != poses.end();) {
    const auto next = std::find_if(first, poses.end(), [&](const Pose& pose) {
      return &pose != &*first &&
             (pose.yaw != first->yaw || pose.x != first->x || pose.y != first->y);
    });
    const bool standing = (next - 1)->time - first->time > kLongestRepeat;
    fresh.insert(fresh.end(), first, standing ? next : first + 1);
    first = next;
  }
  const auto same_time = [](const Pose& a, const Pose& b) { return a.time == b.time; };
  fresh.erase(std::unique(fresh.begin(), fresh.end(), same_time), fresh.end());
  return fresh;
}

std::vector<double> time_steps(const std::vector<Pose>& poses) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < poses.size(); ++i) steps.push_back(poses[i].time - poses[i - 1].time);
  return steps;
}

// How far each step's turn is from what the steps around it suggest.
std::vector<double> surprises(const std::vector<Pose>& poses, const std::vector<double>& steps) {
  const auto turn = [&](std::size_t i) { return wrap_angle(poses[i + 1].yaw - poses[i].yaw); };
  std::vector<double> result;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    std::vector<double> rates;
    for (std::size_t j = i < 3 ? 0 : i - 3; j < std::min(steps.size(), i + 4); ++j) {
      if (j != i) rates.push_back(turn(j) / steps[j]);
    }
    result.push_back(turn(i) - steps[i] * median(std::move(rates)));
  }
  return result;
}

// Splits at gaps, and where a localiser has jumped.
std::vector<Run> split_into_runs(const std::vector<Pose>& poses, double typical_step) {
  const std::vector<double> steps = time_steps(poses);
  const std::vector<double> surprise = surprises(poses, steps);
  const double longest_step = std::clamp(2.5 * typical_step, kShortestGap, kLongestStep);
  const double jump = std::max(kSmallestJump, 8 * robust_sigma(surprise));
  std::vector<Run> runs{{poses.front()}};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    Pose pose = poses[i + 1];
    const bool jumped = std::abs(surprise[i]) > jump + kLargestYawAcceleration * square(steps[i]);
    if (steps[i] > longest_step || jumped) {
      runs.emplace_back();
    } else {
      const double previous = runs.back().back().yaw;
      pose.yaw = previous + wrap_angle(pose.yaw - previous);
    }
    runs.back().push_back(pose);
  }
  std::erase_if(runs, [](const Run& run) { return run.size() < kShortestRun; });
  return runs;
}

Eigen::Matrix3d transition(double step) {
  Eigen::Matrix3d matrix;
  matrix << 1, step, square(step) / 2, 0, 1, step, 0, 0, 1;
  return matrix;
}

Eigen::Matrix3d unit_jerk_covariance(double step) {
  const double s2 = square(step);
  Eigen::Matrix3d matrix;
  matrix << square(s2) / 20, s2 * step / 8, s2 / 6, s2 * step / 8, s2 / 3, step / 2, s2 / 6,
      step / 2, 1;
  return step * matrix;
}

/// The filter's view just before it takes in a pose. Variances are in units of Model::noise.
struct Prediction {
  State state;
  Eigen::Matrix3d covariance;
  double innovation = 0;
  double innovation_variance = 0;
};

template <typename Visitor>
void kalman_filter(const Run& run, const Model& model, const Visitor& on_prediction) {
  const double jerk = std::pow(model.bandwidth, 6);
  State state(run.front().yaw, 0, 0);
  Eigen::Matrix3d covariance = 1e6 * std::max(1.0, jerk) * Eigen::Matrix3d::Identity();
  double time = run.front().time;
  for (const Pose& pose : run) {
    const double step = (pose.time - std::exchange(time, pose.time)) / model.step;
    const Eigen::Matrix3d forward = transition(step);
    state = forward * state;
    covariance =
        forward * covariance.selfadjointView<Eigen::Lower>().toDenseMatrix() * forward.transpose() +
        jerk * unit_jerk_covariance(step);
    const double innovation = pose.yaw - state[0];
    const double variance = covariance(0, 0) + 1;
    on_prediction(Prediction{state, covariance, innovation, variance});
    const State gain = covariance.col(0) / variance;
    state += innovation * gain;
    covariance -= variance * gain * gain.transpose();
  }
}

// The Rauch-Tung-Striebel estimates, in Bryson and Frazier's form, which inverts no matrix.
std::vector<State> smooth(const Run& run, const Model& model) {
  std::vector<Prediction> predictions;
  predictions.reserve(run.size());
  kalman_filter(run, model, [&](const Prediction& next) { predictions.push_back(next); });
  std::vector<State> states(run.size());
  State pull = State::Zero();  // of this and all later poses, on this prediction
  for (std::size_t i = run.size(); i-- > 0;) {
    const Prediction& here = predictions[i];
    pull[0] += (here.innovation - here.covariance.col(0).dot(pull)) / here.innovation_variance;
    states[i] = here.state + here.covariance * pull;
    if (i > 0) pull = transition((run[i].time - run[i - 1].time) / model.step).transpose() * pull;
  }
  return states;
}

// Sets the likeliest noise for the model's bandwidth; returns -2 log likelihood, up to a constant.
double fit_noise(const std::vector<Run>& runs, Model& model) {
  double squares = 0;
  double log_variances = 0;
  double count = 0;
  for (const Run& run : runs) {
    int seen = 0;
    kalman_filter(run, model, [&](const Prediction& prediction) {
      if (++seen <= State::SizeAtCompileTime) return;  // the first poses only fix the state
      squares += square(prediction.innovation) / prediction.innovation_variance;
      log_variances += std::log(prediction.innovation_variance);
      ++count;
    });
  }
  model.noise = std::max(squares / count, 1e-30);
  return count * std::log(model.noise) + log_variances;
}

Model likeliest_model(const std::vector<Run>& runs, double step) {
  Model model{.step = step, .bandwidth = kWidestBandwidth};
  Model best = model;
  double lowest = std::numeric_limits<double>::infinity();
  while (model.bandwidth >= kNarrowestBandwidth * step) {
    const double cost = fit_noise(runs, model);
    if (cost > lowest + kHopelessCost) break;
    if (cost < lowest) {
      lowest = cost;
      best = model;
    }
    model.bandwidth /= kBandwidthRatio;
  }
  return best;
}

// The error variance of the turn over one second, when poses that follow `truth` are smoothed with
// `bandwidth`: the noise that passes plus the motion that does not, summed over frequency.
double variance_over_a_second(const Model& truth, double bandwidth) {
  constexpr int kFrequencies = 2000;
  const double spacing = std::min(4 * bandwidth, 4 * kPi) / kFrequencies;
  double sum = 0;
  for (int i = 0; i < kFrequencies; ++i) {
    const double frequency = (i + 0.5) * spacing;
    const double motion = std::pow(truth.bandwidth / frequency, 6);
    const double gain = 1 / (1 + std::pow(frequency / bandwidth, 6));
    // Motion faster than half the poses' rate is both lost and mistaken for slower motion.
    const double error = frequency < kPi ? square(gain) + square(1 - gain) * motion : 2 * motion;
    sum += error * square(2 * std::sin(frequency / truth.step / 2));
  }
  return std::max(truth.noise * sum * spacing / kPi, square(kSmallestError));
}

// The slope of the quintic that joins two states, which is the model's own estimate between them.
double rate_between(const State& from, const State& to, double length, double share) {
  const double rest = 1 - share;
  const double both = share * rest;
  const double mean_rate = (to[0] - from[0]) / length;
  return 30 * square(both) * mean_rate +
         square(rest) * (1 + 5 * share) * (1 - 3 * share) * from[1] +
         square(share) * (1 + 5 * rest) * (1 - 3 * rest) * to[1] +
         length * both * (rest * (1 - 2.5 * share) * from[2] - share * (1 - 2.5 * rest) * to[2]);
}

std::vector<YawRate> sample_run(const Run& run, const Model& model) {
  const std::vector<State> states = smooth(run, model);
  std::vector<YawRate> samples;
  for (std::size_t i = 0; i + 1 < run.size(); ++i) {
    const double seconds = run[i + 1].time - run[i].time;
    // The slack keeps rounded stamps from doubling poses that are at the output rate already.
    const int parts = std::max(1, static_cast<int>(std::ceil(seconds * kOutputRate - 0.01)));
    for (int part = 0; part < parts; ++part) {
      const double share = static_cast<double>(part) / parts;
      const double rate = rate_between(states[i], states[i + 1], seconds / model.step, share);
      samples.push_back({.time = run[i].time + share * seconds, .yaw_rate = rate / model.step});
    }
  }
  samples.push_back({.time = run.back().time, .yaw_rate = states.back()[1] / model.step});
  return samples;
}

}  // namespace

std::vector<YawRate> yaw_rate_from_poses(const std::vector<Pose>& poses) {
  const std::vector<Pose> fresh = fresh_poses(poses);
  if (fresh.size() < kShortestRun) return {};
  const double step = median(time_steps(fresh));
  const std::vector<Run> runs = split_into_runs(fresh, step);
  if (runs.empty()) return {};

  const Model likeliest = likeliest_model(runs, step);
  Model widened = likeliest;
  widened.bandwidth = std::min(kWidening * likeliest.bandwidth, kWidestBandwidth);
  const double variance = variance_over_a_second(likeliest, widened.bandwidth);

  std::vector<YawRate> result;
  for (const Run& run : runs) {
    const std::vector<YawRate> samples = sample_run(run, widened);
    const double per_second =
        static_cast<double>(samples.size() - 1) / (run.back().time - run.front().time);
    for (YawRate sample : samples) {
      sample.variance = variance * per_second;
      result.push_back(sample);
    }
  }
  return result;
}

}  // namespace radarcal
