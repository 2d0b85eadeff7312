// What a drive lacked, when something is undetermined.
#pragma once

#include "assess/issue.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// The paper's test, with the term that it omits: a pair's mounts are locally observable where
/// this is not zero. `baseline` is the second radar's position.
double observability_determinant(const Twist& twist, const Twist& rate, const Vector2& baseline);

FitCode find_lack(const Solution& solution);

/// For a recording of which too little could be fitted.
FitCode find_lack(const Signals& drives);

}  // namespace radarcal
