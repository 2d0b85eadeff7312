#include "refine/jackknife.hpp"

#include "support/decompositions.hpp"

namespace radarcal::refine {

Matrix jackknifed(const Matrix& inverse, const Matrix& prior, const std::vector<Vector>& steps) {
  const auto count = static_cast<double>(steps.size());
  Vector mean = Vector::Zero(inverse.rows());
  for (const Vector& step : steps) mean += step / count;
  Vector variances = Vector::Zero(inverse.rows());
  for (const Vector& step : steps) variances += (count - 1) / count * (step - mean).cwiseAbs2();
  // Student's 97.5% point over the normal one (Abramowitz and Stegun, 26.7.5).
  const double student = 1 + 1.21 / (count - 1) + 1.44 / ((count - 1) * (count - 1));
  const Vector of_priors = product(inverse, prior).cwiseProduct(inverse).rowwise().sum();
  const Vector found = of_priors + student * student * variances;
  const Vector growth = found.cwiseQuotient(inverse.diagonal()).cwiseMax(1).cwiseSqrt();
  return growth.asDiagonal() * inverse * growth.asDiagonal();
}

}  // namespace radarcal::refine
