// From a rig to its place on the vehicle: the front, the rear axle and the centre line.
#pragma once

#include "pipeline/job.hpp"

namespace radarcal {

/// Fits the vehicle where its frame was asked for or a wheel speed was given. Only in the first
/// case does that fit replace `solution`, so results in the reference's frame assume nothing about
/// the platform.
void add_vehicle(Job& job, Solution& solution);

}  // namespace radarcal
