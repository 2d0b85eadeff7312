// What the driver does: the platform's velocity as a smooth function of time.
#pragma once

#include <deque>

#include "radarcal/simulate.hpp"
#include "support/random.hpp"

namespace radarcal::sim {

/// At the rear axle's centre, in the vehicle's frame.
struct Twist {
  double vx = 0;
  double vy = 0;
  double yaw_rate = 0;
};

bool is_car(Trajectory trajectory);

/// Planned a manoeuvre at a time, as it is asked for.
class Route {
 public:
  explicit Route(const SimulateOptions& options);

  Twist at(double time);
  /// Earlier times may not be asked for again.
  void forget_before(double time);

 private:
  /// The controls blend from each key to the next, with continuous second derivatives.
  struct Key {
    double time = 0;
    double vx = 0;
    double vy = 0;
    double steering = 0;  ///< a car's curvature, a robot's yaw rate
  };

  void plan_more();
  void plan_town_block();
  void plan_stop();
  void plan_turn(double angle, double radius);
  void blend_to(double seconds, double speed, double curvature);
  void change_speed(double speed);
  void hold(double seconds);

  Trajectory trajectory_;
  double tyre_slip_;
  double axle_wander_;
  bool reversing_;
  Random random_;
  std::deque<Key> keys_;
  int manoeuvres_ = 0;
  double side_ = 1;  ///< of the next turn: 1 is left
};

}  // namespace radarcal::sim
