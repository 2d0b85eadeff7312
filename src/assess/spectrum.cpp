#include "assess/spectrum.hpp"

#include <array>
#include <cmath>

#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

using Eigen::ArrayXd;

constexpr std::array kDriftTimes = {0.7, 1.5, 3.0, 6.0, 12.0, 25.0};  // s
// The drift's power at zero frequency over that of the white noise.
constexpr std::array kDriftPowers = {1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1e3, 1e4};
constexpr Index kDrifts = kDriftTimes.size() * kDriftPowers.size();
// The prior probability that a signal's spectrum differs from the others', and the degrees of
// freedom with which their level counts.
constexpr double kUnlikeTheOthers = 0.05;
constexpr double kBorrowedFreedom = 10;

// A column for each spectrum of the family; the first is white.
Matrix shapes_at(const Vector& frequencies, bool averaged) {
  const ArrayXd cosine = frequencies.array().cos();
  Matrix shapes = Matrix::Ones(frequencies.size(), kDrifts + 1);
  Index column = 1;
  for (const double time : kDriftTimes) {
    const double memory = std::exp(-kWindow / time);
    for (const double power : kDriftPowers) {
      shapes.col(column++) =
          1 + power * square(1 - memory) / (1 - 2 * memory * cosine + square(memory));
    }
  }
  if (averaged) shapes.array().colwise() *= (1 + cosine / 2) / 1.5;
  return shapes;
}

ArrayXd normalised(const ArrayXd& logarithms) {
  const ArrayXd weights = (logarithms - logarithms.maxCoeff()).exp();
  return weights / weights.sum();
}

}  // namespace

Matrix expected_spectra(const Periodogram& periodogram, bool averaged) {
  const ArrayXd freedom = periodogram.degrees_of_freedom.colwise().sum();
  if (freedom.sum() < 3) return {};
  const Matrix shapes = shapes_at(periodogram.frequencies, averaged);
  // A row for each spectrum, and a column for each signal.
  const Matrix whitened = Matrix(shapes.cwiseInverse().transpose()).lazyProduct(periodogram.power);
  const Matrix spread =
      Matrix(shapes.array().log().transpose()).lazyProduct(periodogram.degrees_of_freedom);

  // Beforehand, white noise alone is as likely as all the others together.
  ArrayXd prior = ArrayXd::Constant(kDrifts + 1, 0.5 / kDrifts);
  prior[0] = 0.5;
  // The overall scale is integrated out, and the spectra get its posterior mean.
  const ArrayXd all_whitened = whitened.rowwise().sum().array() + 1e-300;
  const ArrayXd of_all = normalised(prior.log() - spread.rowwise().sum().array() / 2 -
                                    freedom.sum() / 2 * all_whitened.log());
  const ArrayXd common_scale = all_whitened / (freedom.sum() - 2);

  Matrix spectra(shapes.rows(), freedom.size());
  for (Index signal = 0; signal < freedom.size(); ++signal) {
    const ArrayXd own = whitened.col(signal).array() + 1e-300;
    const ArrayXd like = (1 - kUnlikeTheOthers) * of_all;
    const ArrayXd likelihood = -spread.col(signal).array() / 2 - freedom[signal] / 2 * own.log();
    const ArrayXd weights = normalised((like + kUnlikeTheOthers * prior).log() + likelihood);
    const ArrayXd scale =
        (own + kBorrowedFreedom * common_scale) / (freedom[signal] + kBorrowedFreedom);
    spectra.col(signal) = shapes.lazyProduct((weights * scale).matrix());
  }
  return spectra;
}

}  // namespace radarcal
