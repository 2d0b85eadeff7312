#include <algorithm>
#include <cmath>

#include "refine/refine.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

constexpr double kKnown =
    2;  // m or rad: the largest standard deviation that fills an empty quantity

// Drops all that is said of a radar whose place the velocities rule out.
Measurement screened(const Measurement& measurement, const Mounts& mounts,
                     std::vector<Verdict>& verdicts) {
  const auto verdict_of = [&](const Difference& difference) -> Match& {
    return std::ranges::find(verdicts, difference.radar, &Verdict::radar)->match;
  };
  for (Index i = 0; i < measurement.values.size(); ++i) {
    const Vector row = mounts.row_of(measurement.differences[i]);
    const double sigma = std::sqrt(square(mounts.sigma_along(row)) + measurement.covariance(i, i));
    if (!(std::abs(measurement.values[i] - row.dot(mounts.values)) < kMostSigmas * sigma)) {
      verdict_of(measurement.differences[i]) = Match::contradicts;
    }
  }
  Measurement kept;
  std::vector<Index> rows;
  for (Index i = 0; i < measurement.values.size(); ++i) {
    if (!is_placed(verdict_of(measurement.differences[i]))) continue;
    rows.push_back(i);
    kept.differences.push_back(measurement.differences[i]);
  }
  kept.values = measurement.values(rows);
  kept.covariance = measurement.covariance(rows, rows);
  return kept;
}

// Both answers come from the same detections, so they are not averaged. Along the axes that
// diagonalise both covariances, the surer answer stands. Angles do not change.
void take_surer(const Measurement& measurement, Mounts& mounts) {
  const Index size = mounts.values.size();
  Matrix rows(measurement.values.size(), size);
  for (Index i = 0; i < rows.rows(); ++i) rows.row(i) = mounts.row_of(measurement.differences[i]);
  const Matrix cross = product(mounts.covariance, rows.transpose());
  const Matrix known = product(rows, cross);
  const Eigensystem axes = eigensystem_of(known, measurement.covariance);
  const Vector shares = (axes.values.array() > 1).select(axes.values.cwiseInverse(), 0);
  Matrix gain = product(cross, between(axes.vectors, shares.asDiagonal()));
  for (Index i = 3; i < size; i += Mounts::kPerRadar) gain.middleRows(i, 3).setZero();
  mounts.values += product(gain, measurement.values - product(rows, mounts.values));
  const Matrix half =
      between(gain, known + measurement.covariance) / 2 - product(gain, cross.transpose());
  mounts.covariance += half + half.transpose();
}

// Whether the quantity took the new value.
bool improve(Quantity& quantity, double value, double sigma) {
  constexpr double kRounding = 1e-6;
  if (!(sigma < (1 - kRounding) * (quantity ? sigma_of(quantity, Mounts::kUnknown) : kKnown)))
    return false;
  const double half_width = kSigmasPerHalfWidth * sigma;
  quantity = Estimate{value, value - half_width, value + half_width};
  return true;
}

void describe_travel(const Mounts& mounts, double travel, std::vector<RadarCalibration>& radars) {
  for (std::size_t k = 0; k < radars.size(); ++k) {
    if (k == mounts.reference) continue;
    const auto improve_at = [&](Quantity& quantity, double angle) {
      const Vector row = mounts.row_of({k, mounts.reference, level_axis(angle)});
      improve(quantity, row.dot(mounts.values), mounts.sigma_along(row));
    };
    improve_at(radars[k].along_travel, travel);
    improve_at(radars[k].across_travel, travel + kPi / 2);
  }
}

void describe_axis(const Mounts& mounts, std::size_t index, std::vector<RadarCalibration>& radars) {
  RadarCalibration& radar = radars[index];
  const std::size_t reference = mounts.reference;
  const auto row_at = [&](double angle) {
    return mounts.row_of({index, reference, level_axis(angle)});
  };
  // A line has no direction while its length may be zero.
  const Point line(row_at(0).dot(mounts.values), row_at(kPi / 2).dot(mounts.values));
  const double angle = std::arg(line);
  if (length(line) <= 3 * mounts.sigma_along(row_at(angle)) || !radars[reference].yaw) return;
  Vector row = row_at(angle + kPi / 2) / length(line);
  improve(radar.axis, wrap_axis(angle), mounts.sigma_along(row));
  row[Mounts::kPerRadar * static_cast<Index>(reference) + Mounts::kPerRadar - 1] = -1;
  improve(radar.theta_t, wrap_axis(angle - radars[reference].yaw->value + kPi / 2),
          mounts.sigma_along(row));
}

void describe(const Mounts& mounts, Calibration& calibration) {
  std::vector<RadarCalibration>& radars = calibration.radars;
  const std::size_t reference = mounts.reference;
  const Index size = mounts.values.size();
  Matrix covariance = mounts.covariance;
  bool has_heights = false;
  for (std::size_t k = 0; k < radars.size(); ++k) {
    if (k != reference) describe_axis(mounts, k, radars);
    if (k == reference && calibration.frame == Frame::reference) continue;
    for (Index field = 0; field < 3; ++field) {
      const Index i = Mounts::kPerRadar * static_cast<Index>(k) + field;
      improve(radars[k].*Mounts::kFields[field], mounts.values[i], std::sqrt(covariance(i, i)));
    }
    has_heights = has_heights || radars[k].z;
  }
  if (has_heights && calibration.frame == Frame::reference) radars[reference].z = Estimate{};
  for (Index i = 0; i < size; ++i) {
    if (radars[i / Mounts::kPerRadar].*Mounts::kFields[i % Mounts::kPerRadar]) continue;
    covariance.row(i).setConstant(std::nan(""));
    covariance.col(i).setConstant(std::nan(""));
  }
  calibration.covariance.assign(covariance.data(), covariance.data() + covariance.size());
}

void correct(const ClockCorrection& correction, Calibration& calibration) {
  const Clock& clock = correction.clock;
  RadarCalibration& radar = calibration.radars[clock.radar];
  DriveCalibration& drive = calibration.drives[clock.drive];
  const auto apply = [&](Quantity& offset) {
    if (offset) improve(offset, offset->value + correction.change, clock.sigma);
  };
  if (const auto spans = drive.clocks.find(radar.name); spans != drive.clocks.end()) {
    // The drift's doubt was not fitted.
    if (spans->second[clock.span].drift) return;
    apply(spans->second[clock.span].offset);
  }
  const auto offset = drive.time_offsets.find(radar.name);
  if (clock.span > 0 || offset == drive.time_offsets.end()) return;
  apply(offset->second);
  if (clock.drive == 0) radar.time_offset = offset->second;
}

}  // namespace

void merge(Outcome& outcome, Calibration& calibration) {
  if (outcome.measurements.empty() && !outcome.travel.is_steady) return;
  const Mounts before(calibration);
  Mounts mounts = before;
  bool all_agree = true;
  for (const Measurement& measurement : outcome.measurements) {
    const Measurement kept = screened(measurement, before, outcome.verdicts);
    all_agree = all_agree && kept.values.size() == measurement.values.size();
    if (kept.values.size() > 0) take_surer(kept, mounts);
  }
  if (outcome.travel.is_steady) describe_travel(mounts, outcome.travel.angle, calibration.radars);
  if (!outcome.measurements.empty()) describe(mounts, calibration);
  if (!all_agree) return;
  for (const ClockCorrection& correction : outcome.clocks) correct(correction, calibration);
}

}  // namespace radarcal::refine
