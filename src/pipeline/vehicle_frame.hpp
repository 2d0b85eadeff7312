// The rig's place on a vehicle that does not slip sideways.
#pragma once

#include "pipeline/fit.hpp"

namespace radarcal {

/// For the vehicle's frame, adds the vehicle to the model. In any frame, compares the wheel speed.
Answer with_vehicle(Answer answer, const Setup& setup, const Signals& drives);

}  // namespace radarcal
