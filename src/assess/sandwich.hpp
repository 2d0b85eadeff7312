// The covariance of the free parameters, under errors that drift.
#pragma once

#include <vector>

#include "assess/linearisation.hpp"

namespace radarcal {

/// C = H^-1 V H^-1.
struct Sandwich {
  /// H: the eliminated cost's information, less the part that noise in the twists induces. A
  /// direction in which that is most of it counts as unknown.
  Arrowhead information;
  /// V: the variance of the score under the errors' spectrum (see spectrum.hpp).
  Arrowhead score_variance;

  /// Of the fit in which the columns `held` are not estimated, and have no error.
  Covariance covariance(const std::vector<Index>& held = {}) const;
};

Sandwich sandwich_of(Linearisation linearisation);

}  // namespace radarcal
