// A solution's Jacobian and residuals, laid out in time. It is all that the intervals see of it.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "solve/solution.hpp"

namespace radarcal {

/// A stretch of one drive, in steps of kWindow. A trace is one row of one channel through time.
/// Everything is whitened and weighted, and the twists are projected out.
struct Stretch {
  std::size_t drive = 0;
  double start = 0;                 ///< s of the drive's time
  std::vector<Index> columns = {};  ///< where the Jacobian's columns belong
  Matrix residuals;                 ///< steps x traces
  Matrix redundancy;                ///< steps x traces
  Matrix jacobian;                  ///< a row for each entry of `residuals`, trace after trace

  Index steps() const { return residuals.rows(); }
  Index traces() const { return residuals.cols(); }
};

struct Linearisation {
  std::vector<Stretch> stretches;  ///< errors in different ones are taken as independent
  std::vector<std::pair<Channel, int>> traces;
  Arrowhead priors;          ///< their weighted information, over all free parameters
  Arrowhead prior_variance;  ///< of their gradient
  /// The information that noise of the modelled size induces (errors in variables). The Jacobian is
  /// made of noisy twists and rates, so their noise adds to its square.
  Arrowhead noise_induced_information;
  bool averaged = true;  ///< neighbouring steps overlap, which colours even white noise
  bool robust = true;

  int threads() const { return priors.threads; }
};

/// The noise-induced information is zero unless it is asked for.
Linearisation linearise(const Solution& solution, bool with_induced = true);

/// Adds J'J of the data to `information`.
Arrowhead with_information(Arrowhead information, const std::vector<Stretch>& stretches);

}  // namespace radarcal
