// A platform that does not slip sideways shows where its front and its rear axle are.
#pragma once

#include "solve/solution.hpp"

namespace radarcal {

/// Adds that assumption to the model, and the wheel speed where there is one and a yaw rate is
/// measured. The caller settles the solution afterwards. `heading` is the forward direction.
Solution assume_no_side_slip(Solution solution, const Signals& drives, const Gaussian& heading);

/// Whether the radars contradict that assumption, in a solution that makes it.
bool moves_sideways(const Solution& solution);

/// m: how far the point that does not slip moves from turn to turn, beyond what tyres and noise
/// explain; zero unless that is significant. A yaw rate must be measured, and
/// `slip_sigma` is the standard deviation of kTyreSlip.
double axle_wander(const Solution& vehicle, double slip_sigma);

/// The unit vector along the line that the twists mostly keep to; see UsualLine.
Vector2 usual_direction(const std::vector<Twist>& twists);

/// The direction of the motion when it is straight, the way that most distance was driven.
struct Ahead {
  double angle = 0;  ///< rad, in the platform's frame
  /// Another drive would give the same: this one has straights, and keeps to one line on them.
  bool is_steady = false;
};

Ahead straight_ahead(const Solution& solution);

/// The share of the distance that was driven against the vehicle's heading.
double share_in_reverse(const Solution& vehicle);

/// Makes the other end the front, in a scale-free solution, which fits just as well that way.
Solution turned_round(Solution vehicle);

/// Changes the unit of length of a scale-free solution. A negative factor mirrors every radar
/// through the anchor, which fits just as well.
Solution with_lengths_scaled(Solution solution, double factor);

}  // namespace radarcal
