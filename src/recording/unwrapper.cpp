#include "recording/unwrapper.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "ego/covariance.hpp"
#include "recording/columns.hpp"
#include "support/angles.hpp"

namespace radarcal {
namespace {

constexpr float kLeastLimit = 0.5F;  // m/s: below any radar's, and above the noise at standstill
constexpr float kNearLimit = 0.9F;
constexpr double kLongestGap = 1;     // s after which the last velocity says nothing
constexpr double kSearchPause = 0.3;  // s
/// Fewer detections, or scans, than this may line up by chance.
constexpr std::size_t kFewest = 4;

/// Stationary detections that go round the limit leave some at each end of the range.
bool crowds_both_ends(const Scan& scan, float limit, std::size_t fewest) {
  std::size_t low = 0;
  std::size_t high = 0;
  for (const float doppler : scan.doppler) {
    low += doppler < -kNearLimit * limit ? 1 : 0;
    high += doppler > kNearLimit * limit ? 1 : 0;
  }
  return std::min(low, high) >= fewest;
}

double expected_doppler(const Scan& scan, std::size_t i, const EgoVelocity& velocity) {
  return -position_of(scan, i).normalized().dot(vector_of(velocity));
}

/// The phase coherence of the residuals, as a count of detections. Unlike a count of inliers, whose
/// gate grows with speed, it does not favour a faster alias.
double coherence(const Scan& scan, const EgoVelocity& velocity, double span) {
  double sum = 0;
  for (std::size_t i = 0; i < scan.x.size(); ++i)
    sum += std::cos(2 * kPi * (scan.doppler[i] - expected_doppler(scan, i, velocity)) / span);
  return sum;
}

/// A velocity that clearly more detections agree on when one half of the range is moved past the
/// other.
std::optional<EgoVelocity> search_wrap(const Scan& scan, const Scan& as_expected, double span) {
  const EgoEstimate expected = estimate_ego_velocity(as_expected);
  std::size_t needed = expected.inliers.size() + std::max(kFewest, expected.inliers.size() / 10);
  const double least = expected.velocity ? coherence(scan, *expected.velocity, span) : 0;
  std::optional<EgoVelocity> best;
  for (const float side : {-1.0F, 1.0F}) {
    Scan moved = scan;
    for (float& doppler : moved.doppler) {
      if (side * doppler > 0) doppler -= side * static_cast<float>(span);
    }
    const EgoEstimate estimate = estimate_ego_velocity(moved);
    const auto is_moved = [&](std::uint32_t i) { return side * scan.doppler[i] > 0; };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(estimate.inliers, is_moved));
    // Unwrapping does not change a phase, so the true velocity need only be about as coherent.
    if (!estimate.velocity || estimate.inliers.size() < needed || count < kFewest ||
        count == estimate.inliers.size() ||
        coherence(scan, *estimate.velocity, span) < 0.9 * least) {
      continue;
    }
    needed = estimate.inliers.size() + 1;
    best = estimate.velocity;
  }
  return best;
}

}  // namespace

const Scan& Unwrapper::unwrap(const Scan& scan) {
  constexpr std::size_t kMostWraps = 3;
  const Eigen::Map<const Eigen::ArrayXf> doppler(scan.doppler.data(), std::ssize(scan.doppler));
  scans_largest_ = scan.x.empty() ? 0 : doppler.abs().maxCoeff();
  largest_ = std::max(largest_, scans_largest_);
  if (last_ && !(std::abs(scan.time - last_->time) < kLongestGap)) last_.reset();
  const bool is_due = std::abs(scan.time - last_search_) >= kSearchPause;

  // A scan with Doppler beyond a limit was measured in another mode, and does not wrap there.
  auto wrap = std::ranges::find_if(
      wraps_, [&](const Wrap& one) { return kNearLimit * scans_largest_ <= one.largest; });
  bool folds =
      wrap != wraps_.end() && last_ && vector_of(*last_).norm() > kNearLimit * wrap->largest;
  if (folds && is_due) {
    // A wrong velocity would unwrap every later scan into agreeing with it, so it is checked
    // against a fit without unwrapping.
    last_search_ = scan.time;
    const std::optional<EgoVelocity> plain = estimate_ego_velocity(scan).velocity;
    if (plain &&
        coherence(scan, *plain, wrap->span()) > coherence(scan, *last_, wrap->span()) + kFewest)
      last_ = plain;
  }
  if (folds) fold(scan, *last_, wrap->span());

  if (is_due && may_have_wrapped(scan, folds ? unwrapped_ : scan)) {
    const bool is_new = wrap == wraps_.end() || scans_largest_ < kNearLimit * wrap->largest;
    const double span = is_new ? 2 * scans_largest_ : wrap->span();
    if (const auto found = search_wrap(scan, folds ? unwrapped_ : scan, span)) {
      if (is_new && wraps_.size() == kMostWraps)
        wraps_.erase(std::ranges::min_element(wraps_, {}, &Wrap::scans));
      if (is_new)
        wrap = wraps_.insert(std::ranges::lower_bound(wraps_, scans_largest_, {}, &Wrap::largest),
                             {scans_largest_});
      folds = true;
      fold(scan, *found, span);
    } else {
      last_search_ = scan.time;
    }
  }
  folded_by_ = folds ? std::optional<std::size_t>(wrap - wraps_.begin()) : std::nullopt;
  return folds ? unwrapped_ : scan;
}

bool Unwrapper::may_have_wrapped(const Scan& scan, const Scan& as_expected) const {
  if (scans_largest_ < kLeastLimit || !crowds_both_ends(as_expected, scans_largest_, 2))
    return false;
  if (scans_largest_ > kNearLimit * largest_) return true;
  // A radar that looks sideways always crowds both ends of its own Doppler. Below the highest
  // limit, some detections must also be a whole span from where they are expected.
  std::size_t count = 0;
  for (std::size_t i = 0; i < scan.x.size() && last_; ++i) {
    const double miss = std::abs(as_expected.doppler[i] - expected_doppler(scan, i, *last_));
    count += std::abs(miss / (2 * scans_largest_) - 1) < 1 - kNearLimit ? 1 : 0;
  }
  return count >= kFewest;
}

void Unwrapper::fold(const Scan& scan, const EgoVelocity& velocity, double span) {
  unwrapped_ = scan;
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const double turns = std::round((expected_doppler(scan, i, velocity) - scan.doppler[i]) / span);
    unwrapped_.doppler[i] += static_cast<float>(span * turns);
  }
}

bool Unwrapper::accept(const Scan& scan, const EgoEstimate& estimate) {
  ++scans_;
  // Doppler that has gone round many times is spread evenly, with a twentieth near each end.
  if (2 * estimate.inliers.size() < scan.x.size() && largest_ > kLeastLimit &&
      crowds_both_ends(scan, largest_, 2 + scan.x.size() / 100)) {
    ++lost_scans_;
    if (folded_by_ || loses_many()) return false;
  }
  if (estimate.velocity) last_ = estimate.velocity;
  if (folded_by_) fit_span(scan, estimate, wraps_[*folded_by_]);
  return true;
}

void Unwrapper::fit_span(const Scan& scan, const EgoEstimate& estimate, Wrap& wrap) {
  // The reported Doppler is regressed on the direction and on how often it went round.
  Eigen::Matrix<double, 5, 5> sums = Eigen::Matrix<double, 5, 5>::Zero();
  for (const std::uint32_t i : estimate.inliers) {
    Eigen::Matrix<double, 5, 1> row;
    row << position_of(scan, i).normalized(),
        std::round((scan.doppler[i] - unwrapped_.doppler[i]) / wrap.span()), scan.doppler[i];
    sums += row * row.transpose();
  }
  if (sums(3, 3) < kFewest) return;
  ++wrap.scans;
  wrap.largest = std::max(wrap.largest, scans_largest_);
  const Matrix3 geometry = sums.topLeftCorner<3, 3>() + 1e-9 * Matrix3::Identity();
  const Vector2 reduced =
      sums.block<2, 1>(3, 3) - sums.block<2, 3>(3, 0) * geometry.inverse() * sums.block<3, 1>(0, 3);
  // Where all wrapped equally often, the span cannot be told from an error of azimuth.
  if (reduced[0] < 1) return;
  wrap.span_weight += reduced[0];
  wrap.span_sum += reduced[1];
}

double Unwrapper::Wrap::span() const {
  const double seen = 2 * largest;
  return span_weight > 0 ? std::clamp(span_sum / span_weight, kNearLimit * seen, seen / kNearLimit)
                         : seen;
}

/// Clutter among heavy traffic looks the same now and then.
bool Unwrapper::loses_many() const { return lost_scans_ > kFewest + scans_ / 10; }

const Unwrapper::Wrap& Unwrapper::most_used() const {
  static const Wrap kNone;
  return wraps_.empty() ? kNone : *std::ranges::max_element(wraps_, {}, &Wrap::scans);
}

double Unwrapper::limit() const {
  if (most_used().scans >= kFewest) return most_used().span() / 2;
  return loses_many() ? largest_ : 0;
}

std::size_t Unwrapper::wrapped_scans() const {
  std::size_t count = lost_scans_;
  for (const Wrap& wrap : wraps_) count += wrap.scans;
  return limit() > 0 ? count : 0;
}

}  // namespace radarcal
