#include "sim/route.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal::sim {
namespace {

constexpr double kPeriod = 15;             // s
constexpr double kSteeringTime = 1.5;      // s from straight ahead to a turn's full lock
constexpr double kMeanAcceleration = 1.6;  // m/s^2
constexpr double kCircleRadius = 20;       // m
constexpr double kOvalRadius = 15;         // m
constexpr double kEightRadius = 8;         // m
constexpr double kRearStraightSpeed = 12;  // m/s at which steered rear wheels stay straight

// Different harmonics make the three components linearly independent.
Twist periodic_twist(double time) {
  const double phase = 2 * kPi * time / kPeriod;
  return {1.5 + std::sin(phase), std::sin(2 * phase + 0.5),
          0.6 * std::sin(3 * phase + 1) + 0.25 * std::cos(phase)};
}

double smooth_step(double share) { return share * share * share * (10 + share * (6 * share - 15)); }

}  // namespace

bool is_car(Trajectory trajectory) {
  return trajectory != Trajectory::periodic && trajectory != Trajectory::robot &&
         trajectory != Trajectory::carried;
}

Route::Route(const SimulateOptions& options)
    : trajectory_(options.trajectory),
      tyre_slip_(options.tyre_slip),
      axle_wander_(options.axle_wander),
      reversing_(options.reversing),
      random_(derive_seed(options.seed, "route")) {
  side_ = random_.uniform() < 0.5 ? 1 : -1;
  Key first{.vx = random_.uniform(6, 9)};
  if (trajectory_ == Trajectory::standstill) first.vx = 0;
  if (!is_car(trajectory_)) first.vx = 1;
  if (trajectory_ == Trajectory::figure_of_eight) first.vx = 4;
  if (trajectory_ == Trajectory::circle) first.steering = 1 / kCircleRadius;
  keys_.push_back(first);
}

Twist Route::at(double time) {
  if (trajectory_ == Trajectory::periodic) return periodic_twist(time);
  while (keys_.back().time <= time) plan_more();
  std::size_t next = 1;
  while (keys_[next].time <= time) ++next;
  const Key& from = keys_[next - 1];
  const Key& to = keys_[next];
  const double share = smooth_step(std::max(0.0, time - from.time) / (to.time - from.time));
  const double vx = std::lerp(from.vx, to.vx, share);
  const double steering = std::lerp(from.steering, to.steering, share);
  if (!is_car(trajectory_)) return {vx, std::lerp(from.vy, to.vy, share), steering};
  const double yaw_rate = vx * steering;
  const double pivot = axle_wander_ * (1 - std::abs(vx) / kRearStraightSpeed);
  return {vx, -yaw_rate * tyre_slip_ * square(vx) - yaw_rate * pivot, yaw_rate};
}

void Route::forget_before(double time) {
  while (keys_.size() > 1 && keys_[1].time <= time) keys_.pop_front();
}

void Route::plan_more() {
  // Alternating between slow and fast makes sure that the speed varies.
  const bool slow = manoeuvres_ % 2 == 0;
  switch (trajectory_) {
    case Trajectory::town:
      plan_town_block();
      break;
    case Trajectory::robot:
    case Trajectory::carried:
      keys_.push_back({keys_.back().time + random_.uniform(2, 4), random_.uniform(-0.6, 1.8),
                       random_.uniform(-1, 1), random_.uniform(-0.8, 0.8)});
      break;
    case Trajectory::figure_of_eight:
      blend_to(2, random_.uniform(3.5, 4.5), 0);
      plan_turn(side_ * radians(270), kEightRadius);
      side_ = -side_;
      break;
    case Trajectory::oval:
      change_speed(random_.uniform(9, 12));
      change_speed(random_.uniform(5, 6.5));
      plan_turn(kPi, kOvalRadius);
      break;
    case Trajectory::circle:
      change_speed(slow ? random_.uniform(3, 5) : random_.uniform(7, 9));
      break;
    case Trajectory::straight:
      change_speed(slow ? random_.uniform(4, 7) : random_.uniform(11, 16));
      hold(random_.uniform(1, 4));
      break;
    case Trajectory::periodic:
    case Trajectory::standstill:
      hold(kPeriod);
      break;
  }
  ++manoeuvres_;
}

// A stretch of road, perhaps a stop, and a turn at the junction.
void Route::plan_town_block() {
  const double cruise = random_.uniform(7, 14);
  change_speed(cruise);
  const double bend = random_.uniform() < 0.4 ? random_.uniform(-0.01, 0.01) : 0;
  blend_to(random_.uniform(1, 3), cruise, bend);
  blend_to(random_.uniform(1, 3), cruise, 0);
  // The first block has no stop, so that a short drive has a turn.
  const bool stops = random_.uniform() < 0.3 || (reversing_ && manoeuvres_ == 1);
  if (stops && manoeuvres_ > 0) plan_stop();

  const double speed = random_.uniform(3.5, 6.5);
  const double sideways_acceleration = random_.uniform(1.5, 3);
  const double radius = std::max(6.0, square(speed) / sideways_acceleration);
  change_speed(speed);
  plan_turn(side_ * radians(random_.uniform(60, 110)), radius);
  if (random_.uniform() < 0.6 || manoeuvres_ == 0) side_ = -side_;
}

void Route::plan_stop() {
  change_speed(0);
  hold(random_.uniform(1, 4));
  if (!reversing_) return;
  const double speed = -random_.uniform(1.5, 3);
  blend_to(2, speed, random_.uniform(-0.15, 0.15));
  hold(random_.uniform(2, 5));
  blend_to(2, 0, 0);
}

void Route::plan_turn(double angle, double radius) {
  const double speed = keys_.back().vx;
  blend_to(kSteeringTime, speed, std::copysign(1 / radius, angle));
  // Steering in and out each turn half as much as holding the wheel for as long.
  hold(std::max(0.1, std::abs(angle) * radius / speed - kSteeringTime));
  blend_to(kSteeringTime, speed, 0);
}

void Route::blend_to(double seconds, double speed, double curvature) {
  keys_.push_back({keys_.back().time + seconds, speed, 0, curvature});
}

void Route::change_speed(double speed) {
  const Key last = keys_.back();
  blend_to(1 + std::abs(speed - last.vx) / kMeanAcceleration, speed, last.steering);
}

void Route::hold(double seconds) { blend_to(seconds, keys_.back().vx, keys_.back().steering); }

}  // namespace radarcal::sim
