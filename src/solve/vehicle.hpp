// A platform that does not slip sideways shows where its front and its rear axle are.
#pragma once

#include <optional>
#include <vector>

#include "solve/solution.hpp"

namespace radarcal {

/// Adds that assumption to the model, and the wheel speed where there is one. The caller settles
/// the solution afterwards. `heading` is the forward direction in the anchor's frame.
void assume_no_side_slip(Solution& solution, const std::vector<DriveSignals>& drives,
                         double heading, double heading_sigma);

/// Whether the radars contradict that assumption, in a solution that makes it.
bool moves_sideways(const Solution& solution);

/// rad, in the anchor's frame: the line of travel, pointing the way that most distance was driven.
double usual_heading(const Solution& solution);

/// The share of the distance that was driven against the vehicle's heading.
double share_in_reverse(const Solution& vehicle);

/// Makes the other end the front, in a scale-free solution, which fits just as well that way.
void turn_round(Solution& vehicle);

/// Changes the unit of length of a scale-free solution. A negative factor mirrors every radar
/// through the anchor, which fits just as well.
void scale_lengths(Solution& solution, double factor);

}  // namespace radarcal
