// A radar's steady errors widen the interval of its yaw, but they are no noise: they do not come
// afresh with each drive. So they weigh against `moved`, and not against `holds`.
#pragma once

#include <functional>

#include "pipeline/comparison.hpp"

namespace radarcal {

/// `fresh` is what `calibrate_with(options)` gave. It is called again, with narrower priors, where
/// a verdict depends on how much of an interval is noise.
Comparison compare_with_own_errors(
    const Calibration& stored, const Calibration& fresh, const CheckOptions& options, Margin margin,
    bool has_targets, const std::function<Calibration(const CheckOptions&)>& calibrate_with);

}  // namespace radarcal
