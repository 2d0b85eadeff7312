#include "refine/priors.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "refine/fit.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "support/target_height.hpp"

namespace radarcal::refine {
namespace {

// Standard deviations of the part that a rig's radars have in common, as they are mostly of one
// make, and of each one's own part. The sizes are those seen in RadarScenes and nuScenes.
struct ErrorSize {
  Index term;
  double common;
  double own;
  std::optional<double> ErrorPriors::*given = nullptr;
};
constexpr ErrorSize kErrorSizes[] = {
    {term::kRangeBias, 0.2, 0.015},
    {term::kCoupling, 0.02, 0.001},
    {term::kAzimuth, 0.01, 0.01, &ErrorPriors::azimuth_scale},
    {term::kAzimuth + 1, 0.005, 0.005, &ErrorPriors::azimuth_curve},
    {term::kAzimuth + 2, 0.005, 0.005, &ErrorPriors::azimuth_curve},
    {term::kAzimuth + 3, 0.005, 0.005, &ErrorPriors::azimuth_curve},
    {term::kScale, 0.01, 0.003, &ErrorPriors::doppler_scale},
    {term::kNearScale, 0.005, 0.003},
    {term::kBias, 0.02, 0.02, &ErrorPriors::doppler_bias},
    // These are so wide that the Doppler says nothing of positions and clocks for a second time.
    {term::kLag, 0.1, 0.1},
    {term::kLeverX, 0.3, 0.3},
    {term::kLeverY, 0.3, 0.3},
    {term::kTurnLag, 0.05, 0.02},
    {term::kPassingLag, 0.02, 0.02, &ErrorPriors::doppler_lag},
};

// s. The velocities give the clock of the Doppler, which may lag the positions' by this much.
constexpr double kDopplerLag = 0.015;
// s by which a radar's stamps run early or late from stretch to stretch, as in RadarScenes.
constexpr double kLatencyWander = 0.005;
constexpr double kHeld = 1e-5;        // m, rad or s
constexpr double kFreePosition = 10;  // m
// Doppler's yaw belongs to the whole view, and the fit's to the curve's own zero.
constexpr double kYawSlack = radians(0.3);
constexpr double kVelocityError = 1;    // m/s
constexpr double kYawRateError = 0.02;  // rad/s

// The log of the Bayes factor.
double evidence_for(const Prior& other, const Prior& used, const Vector& values,
                    const Matrix& information) {
  const auto half_log_determinant = [](const Eigen::LLT<Matrix>& factor) {
    return factor.matrixLLT().diagonal().array().log().sum();
  };
  const Matrix change = other.information - used.information;
  const Eigen::LLT<Matrix> changed(information + change);
  if (changed.info() != Eigen::Success) return -HUGE_VAL;
  const Vector offset = values - used.mean;
  const Vector gradient = change * offset;
  return gradient.dot(changed.solve(gradient) - offset) / 2 - half_log_determinant(changed) +
         half_log_determinant(information.llt()) + half_log_determinant(other.information.llt()) -
         half_log_determinant(used.information.llt());
}

}  // namespace

Prior shared_prior(const Scene& scene, const std::vector<bool>& odd) {
  const std::size_t radars = scene.radars.size();
  const Index first_clock = Fit::index_of(radars, 0);
  const Index size = stretch_clock(scene, scene.stretches.size(), 0);
  Prior prior{Vector::Zero(size), Matrix::Zero(size, size)};
  const auto set = [&](Index index, double mean, double sigma) {
    prior.mean[index] = mean;
    prior.information(index, index) = 1 / square(std::max(sigma, kHeld));
  };
  for (std::size_t k = 0; k < radars; ++k) {
    const Radar& radar = scene.radars[k];
    const double freedom = k == 0 ? kHeld : kFreePosition;
    set(Fit::index_of(k, term::kX), radar.position.real(), freedom);
    set(Fit::index_of(k, term::kY), radar.position.imag(), freedom);
    set(Fit::index_of(k, term::kYaw), radar.yaw, std::hypot(radar.yaw_sigma, kYawSlack));
    set(Fit::index_of(k, term::kClock), 0, kHeld);
    const double height = radar.priors.target_height.value_or(kUsualTargetHeight);
    set(Fit::index_of(k, term::kSlant), 0, radar.has_elevation ? 0 : square(height));
    prior.mean[Fit::index_of(k, term::kAzimuth)] = (1 / radar.azimuth_scale - 1) * radar.half_view;
    prior.mean[Fit::index_of(k, term::kScale)] = radar.doppler_scale - 1;
  }
  for (std::size_t c = 0; c < scene.clocks.size(); ++c) {
    const Clock& clock = scene.clocks[c];
    set(first_clock + static_cast<Index>(c), 0,
        clock.sigma > 0 ? std::hypot(clock.sigma, kDopplerLag) : 0);
  }
  for (std::size_t s = 0; s < scene.stretches.size(); ++s) {
    for (std::size_t k = 0; k < radars; ++k) {
      const std::array<Index, 2> both = {
          stretch_clock(scene, s, k),
          first_clock + static_cast<Index>(scene.stretches[s].clocks[k])};
      prior.information(both, both) += Matrix2{{1, -1}, {-1, 1}} / square(kLatencyWander);
    }
  }
  for (const ErrorSize& error : kErrorSizes) {
    // The inverse of diag(own^2) + common^2 1 1', by Sherman and Morrison.
    Vector sharing = Vector::Zero(size);
    for (std::size_t k = 0; k < radars; ++k) {
      const Index index = Fit::index_of(k, error.term);
      const auto given =
          error.given != nullptr ? scene.radars[k].priors.*error.given : std::nullopt;
      const bool of_range = error.term == term::kRangeBias || error.term == term::kCoupling;
      const double own = of_range && odd[k] ? error.common : error.own;
      set(index, prior.mean[index], given.value_or(own));
      if (!given) sharing[index] = prior.information(index, index);
    }
    prior.information -= sharing * sharing.transpose() / (1 / square(error.common) + sharing.sum());
  }
  return prior;
}

std::optional<Prior> prior_with_odd_radars(const Scene& scene, const Vector& values,
                                           const Matrix& information) {
  const std::size_t radars = scene.radars.size();
  const Prior alike = shared_prior(scene, std::vector<bool>(radars));
  std::optional<Prior> best;
  double most = 0;
  for (std::size_t k = 0; k <= radars; ++k) {
    std::vector<bool> odd(radars, k == radars);
    if (k < radars) odd[k] = true;
    Prior prior = shared_prior(scene, odd);
    const double evidence = evidence_for(prior, alike, values, information);
    if (!(evidence > most)) continue;
    most = evidence;
    best = std::move(prior);
  }
  return best;
}

Matrix path_information(const Path& path) {
  const Index size = 3 * std::ssize(path.knots);
  Matrix information = Matrix::Zero(size, size);
  for (Index i = 0; i + 3 < size; ++i) {
    const double weight =
        1 / square(Path::kKnotSpacing * (i % 3 == 2 ? kYawRateError : kVelocityError));
    information(i, i) += weight;
    information(i + 3, i + 3) += weight;
    information(i, i + 3) = information(i + 3, i) = -weight;
  }
  information.diagonal().segment<3>(size / 6 * 3).array() += 1 / square(kHeld);
  return information;
}

}  // namespace radarcal::refine
