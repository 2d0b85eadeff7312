#include "ego/tracker.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal::ego {
namespace {

constexpr std::size_t kWarmUpScans = 15;

constexpr double kHardestAcceleration = 10;  // m/s^2, until the platform shows that it is agile
constexpr double kLongestGap = 1;            // s after which the last velocity says nothing
constexpr double kMostTrust = 5;             // s

/// m/s: a bound on a fit's error.
double error_bound_of(const Fit& fit) {
  constexpr double kSlack = 0.2;  // for errors that the covariance does not know
  constexpr double kLargestBound = 1.5;
  return std::min(kSlack + 4 * std::sqrt(fit.covariance(0, 0) + fit.covariance(1, 1)),
                  kLargestBound);
}

}  // namespace

std::optional<Noise> NoiseLearner::known() const {
  return first_doppler_.size() == kWarmUpScans ? std::optional(noise_) : std::nullopt;
}

void NoiseLearner::add(const Solution& solution) {
  // A gate that has become too narrow admits no residual that could widen it, so start again.
  constexpr int kMostFailures = 10;
  if (solution.failure == EgoFailure::no_consensus && ++failures_in_a_row_ == kMostFailures) {
    const Noise last = noise_;
    *this = {};
    noise_ = last;
  }
  if (!solution.solved()) return;
  failures_in_a_row_ = 0;
  if (solution.fit.velocity.norm() < kStandstill) {
    if (first_doppler_.empty()) noise_ = solution.fit.noise;
  } else if (known()) {
    adapt(solution.fit.evidence);
  } else {
    warm_up(solution.fit.noise);
  }
}

void NoiseLearner::warm_up(const Noise& noise) {
  first_doppler_.push_back(noise.doppler);
  first_azimuth_.push_back(noise.azimuth);
  first_elevation_.push_back(noise.elevation);
  noise_ = {median(first_doppler_), median(first_azimuth_), median(first_elevation_)};
}

void NoiseLearner::adapt(const NoiseEvidence& evidence) {
  constexpr int kScansPerUpdate = 8;
  constexpr double kInliersPerUpdate = 200;
  constexpr int kUpdatesRemembered = 10;
  evidence_ += evidence;
  if (++scans_in_evidence_ < kScansPerUpdate || evidence_.count() < kInliersPerUpdate) return;
  updates_ = std::min(updates_ + 1, kUpdatesRemembered);
  noise_ = updated_noise(noise_, evidence_, 1.0 / updates_);
  evidence_ = {};
  scans_in_evidence_ = 0;
}

Tracker::Tracker(std::string_view radar, const EgoOptions& options)
    : options_(options), seed_(derive_seed(options.seed, radar)) {
  validate(options);
}

const EgoEstimate& Tracker::solve(const Scan& scan) {
  Random random(derive_seed(seed_, scans_++));
  solver_.load(scan);
  solver_.solve(options_, noise_.known(), std::nullopt, random, solution_);
  if (!options_.paper) {
    keep_continuity(scan.time, random);
    noise_.add(solution_);
  }
  constexpr double kPeriodMemory = 20;  // scans
  if (scans_ > 1)
    period_ += (std::min(std::abs(scan.time - last_time_), kLongestGap) - period_) / kPeriodMemory;
  last_time_ = scan.time;
  if (solution_.solved()) remember(scan.time);
  solution_.write(scan.time, estimate_);
  return estimate_;
}

// Scans that are stamped in a bunch were still taken a period apart.
double Tracker::since_previous(double time) const {
  return std::max(std::abs(time - previous_->time), period_);
}

void Tracker::keep_continuity(double time, Random& random) {
  if (!previous_ || std::abs(time - previous_->time) > kLongestGap) {
    trust_ = 0;
    return;
  }

  const double hardest = std::max(kHardestAcceleration, 3 * agility_);
  const Reach reach{previous_->velocity, hardest * since_previous(time) + previous_->error_bound};
  const double elapsed = std::abs(time - last_time_);
  if (solution_.solved() && reach.contains(solution_.fit.velocity)) {
    trust_ = std::min(trust_ + elapsed, kMostTrust);
    return;
  }
  trust_ = std::max(trust_ - elapsed, 0.0);
  if (trust_ == 0) return;
  solver_.solve(options_, noise_.known(), reach, random, rival_);
  if (rival_.solved()) {
    std::swap(solution_, rival_);
  } else if (solution_.solved()) {
    solution_.fail(EgoFailure::no_consensus);
  }
}

void Tracker::remember(double time) {
  const Fit& fit = solution_.fit;
  // An uncertain fit could lead the track to a false velocity, so it does not replace a recent
  // precise one.
  constexpr double kUsualAcceleration = 2;
  if (!previous_ || trust_ == 0 ||
      error_bound_of(fit) <
          previous_->error_bound + kUsualAcceleration * std::abs(time - previous_->time)) {
    Previous now{time, fit.velocity, error_bound_of(fit)};
    if (previous_ && time > previous_->time) {
      // A false consensus, such as a lorry alongside, is a single step in the velocity. A real
      // manoeuvre accelerates the same way in two scans running.
      const Vector3 change = now.velocity - previous_->velocity;
      const double seconds = since_previous(time);
      now.acceleration =
          std::max(change.norm() - now.error_bound, 0.0) / seconds * change.normalized();
      const double lasting = std::min(now.acceleration.norm(), previous_->acceleration.norm());
      agility_ = std::max(agility_ * std::exp(-seconds / kMostTrust),
                          now.acceleration.dot(previous_->acceleration) > 0 ? lasting : 0);
    }
    previous_ = now;
  }
  const Noise gate = weighting_for(fit.noise, options_).gate;
  threshold_sum_ += std::sqrt(gate.doppler + gate.azimuth * fit.velocity.squaredNorm() / 2);
  ++solved_;
  if (options_.paper) paper_variance_sum_ += fit.evidence.error() / fit.evidence.count();
}

double Tracker::inlier_threshold() const {
  const Weighting weighting = weighting_for(noise_.current(), options_);
  const bool varies = weighting.gate.azimuth > 0 && solved_ > 0;
  return varies ? threshold_sum_ / solved_ : std::sqrt(weighting.gate.doppler);
}

double Tracker::doppler_noise() const {
  if (solved_ == 0) return 0;
  return std::sqrt(options_.paper ? paper_variance_sum_ / solved_ : noise_.current().doppler);
}

}  // namespace radarcal::ego
