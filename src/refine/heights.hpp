// Radars with elevation see one target at heights that differ as their own do.
#pragma once

#include "refine/fit.hpp"

namespace radarcal::refine {

struct Heights {
  Vector values;  ///< m, by radar. Only differences have a meaning
  Matrix covariance;
};

Heights fit_heights(const Fit& fit, const std::vector<Radar>& radars);

}  // namespace radarcal::refine
