// Signals that a fit shows not to belong with the rest.
#pragma once

#include "pipeline/job.hpp"

namespace radarcal {

/// Takes one radar or yaw rate out of the job, by name, if the solution speaks against it. Returns
/// whether it did, so that the rest must be fitted again.
bool leave_out_misfit(Job& job, const Candidates& candidates, const Solution& solution);

}  // namespace radarcal
