#include "cues/scan_errors.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "cues/blocks.hpp"
#include "cues/kept_scans.hpp"
#include "cues/range_rates.hpp"
#include "ego/covariance.hpp"
#include "ego/refine.hpp"
#include "support/decompositions.hpp"
#include "support/priors.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

using scan_error::kCount;

/// Errors are correlated over seconds, so more would cost time and add little information.
constexpr std::size_t kMostTargets = 45'000;
constexpr std::size_t kUsualTargets = 128;
constexpr double kNeighbourhood = 0.5;  // s

/// The noise that the track's velocities were fitted under, learnt again from their detections.
ego::Noise noise_of(const Track& track, const std::vector<KeptScan>& scans) {
  constexpr std::size_t kTargets = 10'000;
  constexpr int kSteps = 6;
  ego::Noise noise = ego::kTypicalNoise;
  if (track.statistics.doppler_noise > 0) noise.doppler = square(track.statistics.doppler_noise);
  const std::size_t stride = stride_for(scans, kTargets);
  ego::Rays rays;
  for (int step = 0; step < kSteps; ++step) {
    ego::NoiseEvidence evidence;
    for (std::size_t i = 0; i < scans.size(); i += stride) {
      if (is_rounded_flat(*scans[i].targets)) continue;
      rays.assign(*scans[i].targets);
      const auto fit = ego::refine(rays, vector_of(*scans[i].velocity), noise, true, {});
      if (fit) evidence += fit->evidence;
    }
    if (evidence.count() > 0) noise = updated_noise(noise, evidence);
  }
  return noise;
}

/// Detections from all over the drive. Without any, they fill the view from 5 to 60 m.
Scan usual_targets(const Track& track, const FieldOfView& view) {
  Scan usual;
  Random random(0);
  const double tallest = track.statistics.has_elevation ? radians(10) : 0;
  for (std::size_t i = 0; i < kUsualTargets; ++i) {
    const double share = (static_cast<double>(i) + 0.5) / kUsualTargets;
    const double azimuth = std::lerp(view.right, view.left, share);
    Vector3 position = random.uniform(5, 60) * Vector3(std::cos(azimuth), std::sin(azimuth),
                                                       random.uniform(-tallest, tallest));
    if (!track.targets.empty()) {
      const Scan& scan = track.targets[i * track.targets.size() / kUsualTargets];
      if (scan.x.empty()) continue;
      position = position_of(scan, random.below(static_cast<std::uint32_t>(scan.x.size())));
    }
    usual.x.push_back(static_cast<float>(position.x()));
    usual.y.push_back(static_cast<float>(position.y()));
    if (tallest > 0) usual.z.push_back(static_cast<float>(position.z()));
  }
  return usual;
}

/// The Doppler's derivative by the reflectors' mean square height, per m^2. Near, tall reflectors
/// fall outside the gate, so the effect saturates at a part of it. Without that limit the misfit
/// would be taken for a lag, of which 3 ms move a position by 3 cm.
double slope_by_height(double closing, double range, double sigma, double squared_height) {
  const double slope = closing / (2 * square(std::max(range, 1.0)));
  constexpr double kMostOfGate = 0.234;  // the tapered mean, for heights that are spread evenly
  const double excess = slope * squared_height / (kMostOfGate * ego::kGate * sigma);
  return slope / std::sqrt(std::sqrt(1 + square(square(excess))));
}

/// One scan's Doppler regressed on its velocity and on the errors, with the lag's at 1 rad/s.
struct Regression {
  Sensitivity sensitivity;
  ScanEvidence evidence;  ///< with the velocity eliminated
  double weight = 0;      ///< the sum of the taper
  double slope = 0;       ///< and of the tapered residual's derivative

  /// Detections without Doppler are taken to fit exactly.
  Regression(const Scan& scan, const Vector3& velocity, const ego::Noise& noise,
             const FieldOfView& view, double squared_height) {
    constexpr Index kResidual = 3 + kCount;
    using Row = Eigen::Matrix<double, kResidual + 1, 1>;
    Matrix rows(kResidual + 1, scan.x.size());
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      Vector3 ray = position_of(scan, i);
      const double range = std::max(ray.norm(), 1e-3);
      ray /= range;
      const double residual = scan.doppler.empty() ? 0 : scan.doppler[i] + ray.dot(velocity);
      const double pull = residual / variance_of(noise, ray, velocity);
      const double used = std::min(square(pull * residual / square(ego::kGate)), 1.0);
      weight += square(1 - used);
      slope += (1 - used) * (1 - 9 * used);

      // Errors in variables: the regressors use the direction that the angles and the Doppler give
      // together. The measured one is correlated with the residual, which would attenuate every
      // scale.
      ray -= pull * (noise.azimuth * ego::cross_z(ray, velocity) * Vector3(-ray.y(), ray.x(), 0) +
                     noise.elevation * ego::upward_speed(ray, velocity) *
                         (Vector3::UnitZ() - ray.z() * ray));
      const double azimuth =
          approximate_atan2(static_cast<float>(ray.y()), static_cast<float>(ray.x()));
      const double sideways = ego::cross_z(ray, velocity);
      const double sigma = std::sqrt(variance_of(noise, ray, velocity));
      const double height =
          scan.z.empty() ? slope_by_height(ray.dot(velocity), range, sigma, squared_height) : 0;
      Row row;
      row << ray, 1, 0, range, -square(sideways) / std::max(range, 1.0), height, sideways * azimuth,
          sideways * ray.x() / std::max(range, 1.0), -sideways * ray.dot(velocity),
          sideways * view.curve_terms(azimuth), residual;
      Row::Map(rows.col(static_cast<Index>(i)).data()) = (1 - used) / sigma * row;
    }
    Matrix sums = Matrix::Zero(rows.rows(), rows.rows());
    add_outer_products(sums, rows, 1);
    sums = mirrored(sums);

    // The priors are the ego fit's on vz, and one that keeps a single direction regular.
    Matrix3 geometry = sums.topLeftCorner<3, 3>();
    geometry(2, 2) += 1 / (1 + velocity.squaredNorm());
    geometry.diagonal().array() += 1e-10 * geometry.trace() + 1e-10;
    sensitivity = -Matrix3(geometry.inverse()).lazyProduct(sums.block<3, kCount>(0, 3));
    evidence.information =
        sums.block<kCount, kCount>(3, 3) + sums.block<kCount, 3>(3, 0).lazyProduct(sensitivity);
    evidence.vector = sums.block<kCount, 1>(3, kResidual) +
                      sensitivity.transpose().lazyProduct(sums.block<3, 1>(0, kResidual));
  }
};

/// The fixed point of the mean square height: the regression's estimate is nearly linear in the
/// value that it assumes, so two runs give it.
double squared_height_of(const std::vector<KeptScan>& scans, const ego::Noise& noise,
                         const FieldOfView& view) {
  constexpr std::size_t kTargets = 4000;
  constexpr double kTallest = 3;  // standard deviations of the prior
  const double usual = square(usual::kTargetHeight);
  if (scans.empty() || !scans.front().targets->z.empty()) return usual;
  const std::size_t stride = stride_for(scans, kTargets);
  const auto found_under = [&](double assumed) {
    ScanEvidence sum;
    double weight = 1e-9;
    double slope = 1e-9;
    for (std::size_t i = 0; i < scans.size(); i += stride) {
      const Regression one(*scans[i].targets, vector_of(*scans[i].velocity), noise, view, assumed);
      sum.information += one.evidence.information;
      sum.vector += one.evidence.vector;
      weight += one.weight;
      slope += one.slope;
    }
    const Matrix information = std::max(slope / weight, 0.0) * sum.information;
    return solve_symmetric(information + Matrix::Identity(kCount, kCount),
                           sum.vector)(scan_error::kSquaredHeight);
  };
  const double least = std::max(found_under(0), 1e-9);
  const double rise = (found_under(usual) - least) / usual;
  return std::min(least / std::max(1 - rise, 1e-9), kTallest * usual);
}

}  // namespace

FieldOfView field_of_view(const std::vector<const Track*>& tracks) {
  constexpr std::size_t kTargets = 8000;
  constexpr double kBeyondEdge = 0.005;  // the share of detections beyond each edge
  constexpr double kNarrowest = radians(2);
  std::vector<double> azimuths;
  for (const Track* track : tracks) {
    const std::vector<KeptScan> scans = kept_scans(*track);
    const std::size_t stride = stride_for(scans, kTargets / tracks.size() + 1);
    for (std::size_t at = 0; at < scans.size(); at += stride) {
      const Scan& scan = *scans[at].targets;
      for (std::size_t i = 0; i < scan.x.size(); ++i)
        azimuths.push_back(approximate_atan2(scan.y[i], scan.x[i]));
    }
  }
  FieldOfView view{quantile(azimuths, kBeyondEdge), quantile(azimuths, 1 - kBeyondEdge)};
  if (!(view.left - view.right > kNarrowest)) return {};
  Matrix2 lines = Matrix2::Zero();
  Eigen::Matrix<double, 3, 2> products = view.trend;
  for (const double azimuth : azimuths) {
    const Vector2 line(1, std::clamp(azimuth, view.right, view.left));
    lines += line * line.transpose();
    products += view.curve_terms(azimuth) * line.transpose();
  }
  view.trend = products * lines.inverse();
  return view;
}

ScanErrors::ScanErrors(const Track& track, const FieldOfView& view, const YawRateAt& yaw_rate)
    : view_(view), usual_targets_(usual_targets(track, view)) {
  const std::vector<KeptScan> scans = kept_scans(track);
  const ego::Noise noise = noise_of(track, scans);
  noise_ = {noise.doppler, noise.azimuth, noise.elevation};
  squared_height_ = squared_height_of(scans, noise, view);
  if (scans.empty()) return;

  std::vector<Normal> blocks(block_count(scans.back().targets->time - scans.front().targets->time),
                             Normal(kCount));
  double weight = 0;
  double slope = 0;
  const std::size_t stride = stride_for(scans, kMostTargets);
  for (std::size_t i = 0; i < scans.size(); i += stride) {
    const Scan& scan = *scans[i].targets;
    const Regression regression(scan, vector_of(*scans[i].velocity), noise, view, squared_height_);
    moments_.push_back({scan.time, regression.sensitivity});
    if (is_rounded_flat(scan)) continue;
    ScanErrorVector scale = ScanErrorVector::Ones();
    scale[scan_error::kDopplerLag] = yaw_rate ? square(yaw_rate(scan.time).value_or(0)) : 0;
    Normal& block = blocks[i * blocks.size() / scans.size()];
    block.information += scale.asDiagonal() * regression.evidence.information * scale.asDiagonal();
    block.vector += scale.cwiseProduct(regression.evidence.vector);
    weight += regression.weight;
    slope += regression.slope;
  }
  // The taper lowers the cost's curvature below the sum of the weights, as for any redescending
  // M-estimator.
  for (Normal& block : blocks) block.information *= slope > 0 ? slope / weight : 0;

  const Normal within_scans = pooled(blocks);
  const Normal between_scans = range_rate_evidence(track);
  evidence_ = {within_scans.information, within_scans.vector};
  static_assert(scan_error::kDopplerBias == 0 && scan_error::kDopplerScale == 1);
  evidence_.information.topLeftCorner<2, 2>() += between_scans.information;
  evidence_.vector.head<2>() += between_scans.vector;
}

// A long drive asks for thousands, so the velocity is rounded to within 2% and the answer kept.
const Sensitivity& ScanErrors::usual_sensitivity(const Vector3& velocity) const {
  const double step = std::exp2(std::floor(std::log2(std::max(velocity.norm(), 0.1))) - 5);
  const Vector3 rounded = step * (velocity / step).array().round();
  const auto [entry, is_new] = usual_.try_emplace({rounded.x(), rounded.y(), rounded.z()});
  if (is_new) {
    entry->second = Regression(usual_targets_, rounded, {noise_[0], noise_[1], noise_[2]}, view_,
                               squared_height_)
                        .sensitivity;
  }
  return entry->second;
}

Sensitivity ScanErrors::sensitivity(double time, const Vector3& velocity, double yaw_rate) const {
  Sensitivity sum = Sensitivity::Zero();
  double weights = 0;
  for (auto moment = std::ranges::upper_bound(moments_, time - kNeighbourhood, {}, &Moment::time);
       moment != moments_.end() && moment->time < time + kNeighbourhood; ++moment) {
    const double weight = kNeighbourhood - std::abs(moment->time - time);
    sum += weight * moment->sensitivity;
    weights += weight;
  }
  Sensitivity mean = weights > 0 ? Sensitivity(sum / weights) : usual_sensitivity(velocity);
  mean.col(scan_error::kDopplerScale) = velocity;
  // The lines of sight turn during the lag, too.
  const Vector3 turning = yaw_rate * Vector3(-velocity.y(), velocity.x(), 0);
  mean.col(scan_error::kRangeRateLag) -= turning;
  mean.col(scan_error::kDopplerLag) =
      square(yaw_rate) * mean.col(scan_error::kDopplerLag) + turning;
  return mean;
}

}  // namespace radarcal
