// What an export does with a result's covariance.
#pragma once

#include <optional>

#include "write/export/layout.hpp"

namespace radarcal::io {

/// Empty if the posterior lacks the radar, as that of an older result does.
std::optional<Fitted> fitted_of(const Posterior& posterior, const std::string& name);

/// The radar, conditioned on the user's value of each `given` number that is undetermined.
/// A direction that is not an axis, such as the vertical in a tilted lidar's frame, is then
/// corrected in all the numbers that share it. `old` is the user's mount of the driver's frame, in
/// the result's.
Placement combined(Placement radar, const Transform& old, const PoseFlags& given);

/// For a result without a covariance. A coordinate that has a part along `up` was fitted with a
/// height that the result does not keep, so the user's value stays if it lies within the interval.
Placement without_leaked_height(Placement radar, const Transform& old, const Vector3& up);

/// Of the radar's x, y, z and small turns about the axes of a parent, with NaN for what is not
/// known or not taken from the result. `parent` is null unless that is a radar, whose own errors
/// then count. `position` is the radar's in the parent. Empty if the result has no covariance.
std::optional<Matrix6> covariance_in_parent(const Layout& layout, const Placement& radar,
                                            const Placement* parent,
                                            const Transform& parent_from_result,
                                            const Vector3& position);

}  // namespace radarcal::io
