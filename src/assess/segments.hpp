// A solution's Jacobian and residuals, laid out in time for the analysis of its errors.
#pragma once

#include <cstddef>
#include <vector>

#include "model/elimination.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// A stretch of one drive, in steps of kWindow. A channel is one row of one source.
struct Segment {
  std::size_t drive = 0;
  std::size_t steps = 0;
  /// Column-major, a step per row. Per channel: the Jacobian's local columns, then the residual.
  std::vector<double> rows;
  std::vector<double> redundancy;  ///< per step
};

struct Segments {
  std::vector<Segment> list;  ///< errors in different segments are taken as independent
  std::size_t channels = 0;
  /// The information that noise of the modelled size fakes, over all free parameters. The Jacobian
  /// is made of noisy states and rates, so their noise adds to its square.
  std::vector<double> fake_information;
};

Segments cut_into_segments(const Solution& solution, const Columns& columns);

}  // namespace radarcal
