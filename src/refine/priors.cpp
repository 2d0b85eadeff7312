#include "refine/priors.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "refine/fit.hpp"
#include "support/angles.hpp"
#include "support/priors.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

// Standard deviations of the part that a rig's radars have in common, as they are mostly of one
// make, and of each one's own part.
struct ErrorSize {
  Index term;
  double common;
  double own;
};

// The errors that the velocities have too take their priors from the same table. A Legendre
// polynomial of degree n has an RMS of 1 / sqrt(2 n + 1).
std::vector<ErrorSize> error_sizes(const Scene& scene, const Radar& radar, bool is_odd) {
  using namespace scan_error;
  const auto of_range = [&](Index term, const usual::SharedError& size) {
    return ErrorSize{term, size.common, is_odd ? size.common : size.own};
  };
  const auto of_doppler = [](Index term, const usual::SharedError& size) {
    return ErrorSize{term, size.common, size.own};
  };
  // Radars of one make, behind one kind of bumper, share as much again as each has of its own.
  const auto of_azimuth = [](Index term, double sigma) { return ErrorSize{term, sigma, sigma}; };
  return {of_range(term::kRangeBias, usual::kRangeBias),
          of_range(term::kCoupling, usual::kRangeDopplerCoupling),
          {term::kSlant, 0, radar.sigmas[kSquaredHeight]},
          of_azimuth(term::kAzimuth, radar.sigmas[kAzimuthScale] * radar.half_view),
          of_azimuth(term::kAzimuth + 1, radar.sigmas[kAzimuthCurve] * std::sqrt(5)),
          of_azimuth(term::kAzimuth + 2, radar.sigmas[kAzimuthCurve + 1] * std::sqrt(7)),
          of_azimuth(term::kAzimuth + 3, radar.sigmas[kAzimuthCurve + 2] * 3),
          {term::kScale, scene.doppler_scale_sigma, radar.sigmas[kDopplerScale]},
          {term::kBias, 0, radar.sigmas[kDopplerBias]},
          {term::kPassingLag, 0, radar.sigmas[kRangeRateLag]},
          of_doppler(term::kNearScale, usual::kNearDopplerScale),
          of_doppler(term::kTurnLag, usual::kTrackerLag),
          // These are wide, so that the Doppler's information on positions and clocks does not
          // count a second time.
          {term::kLag, 0.1, 0.1},
          {term::kLeverX, 0.3, 0.3},
          {term::kLeverY, 0.3, 0.3}};
}

constexpr double kHeld = 1e-5;        // m, rad or s
constexpr double kFreePosition = 10;  // m
// The velocities' yaw is a mean over the whole view, and this fit's is at the zero of the azimuth
// curve, so the prior allows for a difference.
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

    prior.mean[Fit::index_of(k, term::kAzimuth)] = (1 / radar.azimuth_scale - 1) * radar.half_view;
    prior.mean[Fit::index_of(k, term::kScale)] = radar.doppler_scale - 1;
  }
  for (std::size_t c = 0; c < scene.clocks.size(); ++c) {
    const Clock& clock = scene.clocks[c];
    set(first_clock + static_cast<Index>(c), 0,
        clock.sigma > 0 ? std::hypot(clock.sigma, usual::kPositionsLag) : 0);
  }
  for (std::size_t s = 0; s < scene.stretches.size(); ++s) {
    for (std::size_t k = 0; k < radars; ++k) {
      const std::array<Index, 2> both = {
          stretch_clock(scene, s, k),
          first_clock + static_cast<Index>(scene.stretches[s].clocks[k])};
      prior.information(both, both) += Matrix2{{1, -1}, {-1, 1}} / square(usual::kLatencyWander);
    }
  }
  std::vector<std::vector<ErrorSize>> sizes;
  sizes.reserve(radars);
  for (std::size_t k = 0; k < radars; ++k)
    sizes.push_back(error_sizes(scene, scene.radars[k], odd[k]));
  for (std::size_t error = 0; error < sizes[0].size(); ++error) {
    // The inverse of diag(own^2) + common^2 1 1', by Sherman and Morrison.
    Vector sharing = Vector::Zero(size);
    for (std::size_t k = 0; k < radars; ++k) {
      const Index index = Fit::index_of(k, sizes[k][error].term);
      set(index, prior.mean[index], sizes[k][error].own);
      sharing[index] = prior.information(index, index);
    }
    const double common = square(sizes[0][error].common);
    prior.information -= common / (1 + common * sharing.sum()) * sharing * sharing.transpose();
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
