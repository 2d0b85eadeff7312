// How far a solution's parameters may be from the truth.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "radarcal/calibration.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// A sandwich covariance. Its bread is the eliminated cost's information less the part that noise
/// in the states fakes; a direction that is mostly fake counts as unknown. Its filling is the
/// variance of the gradient under the errors' spectrum (see spectrum.hpp).
class Uncertainty {
 public:
  explicit Uncertainty(const Solution& solution);

  using Function = std::function<double(const Parameters&)>;
  /// Any smooth function of the parameters, with its 95% interval. For an angle, `period` keeps
  /// its derivative from jumping.
  Estimate of(const Function& function, double period = 0) const;

 private:
  Parameters parameters_;
  std::vector<std::size_t> free_;
  std::vector<double> covariance_;
};

}  // namespace radarcal
