// How large the errors are at each time scale, judged from the residuals.
//
// Mounts are averages over many seconds, so what matters is the errors' power at low frequencies.
// The fit has absorbed part of just that power, and a short drive shows little of it. So a family
// of spectra (white noise plus a Gauss-Markov drift) is weighed by its marginal likelihood, with
// what the fit absorbed taken off the degrees of freedom, and the mean over the family is used.
#pragma once

#include "support/linear.hpp"

namespace radarcal {

/// The residuals' cosine transform: a row for each frequency, and a column for each signal.
struct Periodogram {
  Vector frequencies;  ///< rad per step between instants
  Matrix power;
  Matrix degrees_of_freedom;
};

/// The expected power per degree of freedom, in the same layout; empty if the residuals are too few
/// to tell. Each signal has its own spectrum, for which those of the others are the prior.
/// `averaged` says that neighbouring instants overlap, which colours even white noise.
Matrix expected_spectra(const Periodogram& periodogram, bool averaged);

}  // namespace radarcal
