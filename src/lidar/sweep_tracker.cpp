#include "lidar/sweep_tracker.hpp"

#include <algorithm>

#include "lidar/registration.hpp"

namespace radarcal::lidar {
namespace {

// s. A constant twist bridges no more. Runs are at least as far apart, so that their poses are
// never taken for one motion.
constexpr double kLongestGap = 0.55;
constexpr double kPause = 1;        // s before another start is tried
constexpr float kMemory = 4;        // s
constexpr double kLongestStep = 8;  // m between two sweeps

Vector6 twist_between(const SweepState& from, const SweepState& to) {
  return screw_between(from.pose, to.pose) / (to.time - from.time);
}

}  // namespace

SweepTracker::SweepTracker(float voxel_side, bool deskews)
    : deskews_(deskews), map_(voxel_side), followed_(32, voxel_side), single_(64, voxel_side) {}

void SweepTracker::add(const Sweep& sweep, std::optional<double> speed) {
  if (!(sweep.time > last_time_)) return;
  if (sweep.time > last_time_ + kLongestGap) end_run();
  last_time_ = sweep.time;
  if (sweep.time < paused_until_) {
    ++skipped_;
  } else if (held_) {
    step(sweep);
  } else if (first_) {
    start(sweep, speed);
  } else {
    first_ = sweep;
  }
}

void SweepTracker::end_run() {
  if (first_) single_.add(run_, {first_->time}, *first_, Vector6::Zero());
  first_.reset();
  if (held_) keep(held_->first, held_->second, held_->first.twist);
  held_.reset();
  ++run_;
}

void SweepTracker::pause() {
  end_run();
  paused_until_ = last_time_ + kPause;
}

void SweepTracker::start(const Sweep& second, std::optional<double> speed) {
  const double seconds = second.time - first_->time;
  map_ = PlaneMap(map_.voxel_side());
  for (const TimedPoint& point : first_->points) map_.add(point.place, 0);
  const Registration fit =
      register_second(map_, second,
                      speed ? std::vector{std::min(*speed * seconds, kLongestStep)}
                            : std::vector{0.0, 1.0, 2.0, 3.0});
  if (fit.is_degenerate()) {
    skipped_ += 2;
    return pause();
  }
  map_ = PlaneMap(map_.voxel_side());
  run_start_ = last_sure_ = first_->time;
  const Vector6 twist = screw_between({}, fit.pose) / seconds;
  keep({first_->time, states_.empty() ? Rigid{} : states_.back().pose, twist}, *first_, twist);
  first_.reset();
  step(second);
}

void SweepTracker::step(const Sweep& sweep) {
  const SweepState before = held_ ? held_->first : states_.back();
  const Registration fit = register_next(map_, sweep, before, deskews_);
  if (!fit.is_degenerate()) last_sure_ = sweep.time;
  if (sweep.time > last_sure_ + kLongestGap ||
      !(screw_between(before.pose, fit.pose).norm() < kLongestStep)) {
    ++skipped_;
    return pause();
  }
  matches_ += fit.matches;
  SweepState state{sweep.time, fit.pose, Vector6::Zero(), !fit.is_degenerate()};
  if (held_) keep_held(state);
  state.twist = twist_between(states_.back(), state);
  held_.emplace(state, sweep);
}

void SweepTracker::keep_held(const SweepState& next) {
  auto& [state, sweep] = *held_;
  const SweepState& earlier = states_.back();
  const Vector6 across =
      (screw_between(state.pose, next.pose) - screw_between(state.pose, earlier.pose)) /
      (next.time - earlier.time);
  // It refits whether it deskews or not, so that the matches of the two kinds can be compared.
  state.pose = refitted(map_, sweep, state.pose, deskews_ ? across : Vector6::Zero());
  state.twist = twist_between(earlier, state);
  keep(state, sweep, across);
}

void SweepTracker::keep(const SweepState& state, const Sweep& sweep, const Vector6& deskewing) {
  const Vector6 twist = deskews_ ? deskewing : Vector6::Zero();
  const auto age = static_cast<float>(state.time - run_start_);
  if (states_.size() % 5 == 0) map_.forget_before(age - kMemory);
  for (const TimedPoint& point : sweep.points)
    map_.add((state.pose * deskewed(point, twist)).cast<float>(), age);
  followed_.add(run_, state, sweep, twist);
  states_.push_back(state);
}

}  // namespace radarcal::lidar
