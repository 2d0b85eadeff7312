// An aid's conventions as hypotheses: each is undone in turn, and held against one radar.
#pragma once

#include <optional>

#include "pipeline/prepare/selection.hpp"
#include "pipeline/prepare/setup.hpp"
#include "start/hand_eye.hpp"

namespace radarcal {

/// The conventions under which an aid that the radars do not move with fits one of them: the best,
/// and those that are as good. `drive` is the d-th.
std::vector<const AidConvention*> conventions_that_fit(const Setup& setup,
                                                       const DriveSignals& drive, std::size_t d,
                                                       Sensor aid);

/// Poses whose sensor travels along its y axis fit, but so would a heading that is a quarter turn
/// off. Slopes tell the two apart. Empty if the poses fit best as they are; otherwise the issue is
/// `aid_unrelated`, or `poses_travel_sideways` where both fit alike.
std::optional<FitIssue> quarter_turn_issue(const Setup& setup, const DriveSignals& drive,
                                           const HandEyeGuesses& guesses, std::size_t d);

}  // namespace radarcal
