#include "refine/merge.hpp"

#include <cmath>

#include "refine/scene.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

Vector innovation_of(const Measurement& measurement, const JointPosterior& posterior) {
  Vector innovation = measurement.values;
  for (Index i = 0; i < innovation.size(); ++i)
    innovation[i] -= measurement.functions[i](posterior.parameters());
  return innovation;
}

}  // namespace

Measurement Measurement::rows(const std::vector<Index>& chosen) const {
  Measurement part{{}, values(chosen), covariance(chosen, chosen)};
  for (const Index row : chosen) part.functions.push_back(functions[row]);
  return part;
}

std::vector<Index> contradictions(const Measurement& measurement, const JointPosterior& posterior) {
  const Vector innovation = innovation_of(measurement, posterior);
  const Matrix covariance =
      posterior.total(posterior.slopes(measurement.functions)) + measurement.covariance;
  std::vector<Index> rows;
  for (Index i = 0; i < innovation.size(); ++i) {
    if (!(square(innovation[i]) < square(kMostSigmas) * covariance(i, i))) rows.push_back(i);
  }
  return rows;
}

void take_more_precise(const Measurement& measurement, const std::vector<std::size_t>& changed,
                       JointPosterior& posterior) {
  const Index count = measurement.values.size();
  if (count == 0) return;
  std::vector<JointPosterior::Function> functions = measurement.functions;
  for (const std::size_t index : changed) {
    const Parameter& parameter = posterior.parameters()[index];
    functions.push_back(value_of(parameter.field, parameter.block));
  }
  const Matrix slopes = posterior.slopes(functions);
  const Matrix joint = posterior.total(slopes);
  const Eigensystem axes =
      eigensystem_of(joint.topLeftCorner(count, count), measurement.covariance);
  const Vector shares = (axes.values.array() > 1).select(axes.values.cwiseInverse(), 0);
  const Matrix gain = product(joint.bottomLeftCorner(std::ssize(changed), count),
                              between(axes.vectors, shares.asDiagonal()));
  const Matrix noise = between(gain, measurement.covariance);
  posterior.revise(changed, product(gain, innovation_of(measurement, posterior)),
                   -product(slopes.leftCols(count), gain.transpose()), {noise, noise});
}

}  // namespace radarcal::refine
