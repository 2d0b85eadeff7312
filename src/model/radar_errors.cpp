#include "model/radar_errors.hpp"

#include "support/decompositions.hpp"

namespace radarcal {

const RadarErrorModel& error_model_of(const DriveSignals& signals, std::size_t radar) {
  static const RadarErrorModel kIdeal;
  return signals.errors ? signals.errors->radars[radar] : kIdeal;
}

std::size_t scan_error_index(Parameters& parameters, const Site& site, std::size_t radar,
                             Index error) {
  const RadarErrorModel& model = error_model_of(site.signals, radar);
  const Field& field = kScanErrorFields[error];
  const bool is_new = !parameters.find(field, Block::radar(radar));
  const std::size_t index =
      parameters.nuisance(field, Block::radar(radar), {field.initial, model.sigmas[error]});
  if (is_new && error != scan_error::kDopplerScale) parameters[index].value = model.expected[error];
  return index;
}

std::optional<Prior> evidence_of_scans(const RadarErrorModel& model, std::size_t radar,
                                       const Parameters& parameters) {
  const ScanEvidence& evidence = model.evidence;
  if (evidence.information.isZero(0) || !parameters.find(kSpeedFactor, Block::radar(radar)))
    return std::nullopt;
  // The square root of the information, in units in which its diagonal is one.
  const ScanErrorVector size = evidence.information.diagonal().cwiseMax(1e-300).cwiseSqrt();
  const Eigensystem split =
      eigensystem_of(evidence.information.cwiseQuotient(size * size.transpose()));
  const Index rows = (split.values.array() > 1e-9).count();
  const Vector roots = split.values.tail(rows).cwiseSqrt();
  const Matrix basis = split.vectors.rightCols(rows).transpose();
  const Vector target = basis.lazyProduct(evidence.vector.cwiseQuotient(size)).cwiseQuotient(roots);

  Prior prior{{}, rows};
  Matrix slopes(rows, scan_error::kCount + 1);
  slopes.leftCols<scan_error::kCount>() = roots.asDiagonal() * basis * size.asDiagonal();
  slopes.rightCols<1>() = slopes.col(scan_error::kDopplerScale);
  Vector ideal = Vector::Ones(slopes.cols());
  for (Index k = 0; k < scan_error::kCount; ++k) {
    prior.parameters.push_back(parameters.find(kScanErrorFields[k], Block::radar(radar)).value());
    ideal[k] = kScanErrorFields[k].initial;
  }
  prior.parameters.push_back(parameters.find(kCommonScale).value());
  prior.evaluate = [=](const Vector& values, Vector& residual, Matrix& jacobian) {
    residual = slopes.lazyProduct(values - ideal) - target;
    jacobian = slopes;
  };
  return prior;
}

}  // namespace radarcal
