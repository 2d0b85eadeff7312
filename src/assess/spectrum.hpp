// How large the errors are at each time scale, judged from the residuals.
//
// Mounts are averages over many seconds, so what matters is the errors' power at low frequencies.
// The fit has absorbed part of just that power, and a short drive shows little of it. So a family
// of spectra (white noise plus a drift) is weighed by its likelihood, with what the fit absorbed
// taken off the degrees of freedom, and the mean over the family is used.
#pragma once

#include <vector>

namespace radarcal {

/// The residuals' cosine transform at one frequency.
struct SpectrumBin {
  double frequency = 0;  ///< rad per step between instants
  double power = 0;
  double degrees_of_freedom = 0;
};

/// The expected power per degree of freedom, per bin; empty if the residuals are too few to tell.
/// `averaged` says that neighbouring instants overlap, which colours even white noise.
std::vector<double> expected_spectrum(const std::vector<SpectrumBin>& bins, bool averaged);

}  // namespace radarcal
