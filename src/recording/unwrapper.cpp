#include "recording/unwrapper.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "ego/covariance.hpp"
#include "recording/columns.hpp"

namespace radarcal {
namespace {

constexpr float kLeastLimit = 0.5F;  // m/s: below any radar's, and above the noise at standstill
constexpr float kNearLimit = 0.9F;
constexpr double kLongestGap = 1;     // s after which the last velocity says nothing
constexpr double kSearchPause = 0.3;  // s
/// Fewer detections, or scans, than this may line up by chance.
constexpr std::size_t kFewest = 4;

/// Stationary targets that go round the limit leave some at each end of the range.
bool crowds_both_ends(const Scan& scan, float limit, std::size_t fewest) {
  std::size_t low = 0;
  std::size_t high = 0;
  for (const float doppler : scan.doppler) {
    low += doppler < -kNearLimit * limit ? 1 : 0;
    high += doppler > kNearLimit * limit ? 1 : 0;
  }
  return std::min(low, high) >= fewest;
}

}  // namespace

const Scan& Unwrapper::unwrap(const Scan& scan) {
  if (!scan.x.empty()) {
    const Eigen::Map<const Eigen::ArrayXf> doppler(scan.doppler.data(), std::ssize(scan.doppler));
    largest_ = std::max(largest_, doppler.abs().maxCoeff());
  }
  if (wraps_at_ > 0 && kNearLimit * largest_ > wraps_at_)
    *this = Unwrapper();  // That was no limit.
  folded_ = wraps_at_ > 0 && last_ && std::abs(scan.time - last_->time) < kLongestGap &&
            vector_of(*last_).norm() > kNearLimit * largest_;
  if (folded_) fold(scan, *last_);

  const Scan& as_expected = folded_ ? unwrapped_ : scan;
  if (largest_ < kLeastLimit || std::abs(scan.time - last_search_) < kSearchPause ||
      !crowds_both_ends(as_expected, largest_, 2)) {
    return as_expected;
  }
  const std::optional<EgoVelocity> found = search(scan, as_expected);
  if (!found) {
    last_search_ = scan.time;
    return as_expected;
  }
  wraps_at_ = largest_;
  folded_ = true;
  fold(scan, *found);
  return unwrapped_;
}

void Unwrapper::fold(const Scan& scan, const EgoVelocity& velocity) {
  unwrapped_ = scan;
  const double whole = span();
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const double expected = -position_of(scan, i).normalized().dot(vector_of(velocity));
    unwrapped_.doppler[i] +=
        static_cast<float>(whole * std::round((expected - scan.doppler[i]) / whole));
  }
}

/// A velocity that clearly more detections agree on when one half of the range is moved past the
/// other.
std::optional<EgoVelocity> Unwrapper::search(const Scan& scan, const Scan& as_expected) const {
  const std::size_t expected = estimate_ego_velocity(as_expected).inliers.size();
  std::size_t needed = expected + std::max(kFewest, expected / 10);
  std::optional<EgoVelocity> best;
  for (const float side : {-1.0F, 1.0F}) {
    Scan moved = scan;
    for (float& doppler : moved.doppler) {
      if (side * doppler > 0) doppler -= side * static_cast<float>(span());
    }
    const EgoEstimate estimate = estimate_ego_velocity(moved);
    const auto is_moved = [&](std::uint32_t i) { return side * scan.doppler[i] > 0; };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(estimate.inliers, is_moved));
    if (estimate.inliers.size() < needed || count < kFewest || count == estimate.inliers.size())
      continue;
    needed = estimate.inliers.size() + 1;
    best = estimate.velocity;
  }
  return best;
}

bool Unwrapper::accept(const Scan& scan, const EgoEstimate& estimate) {
  ++scans_;
  // Doppler that has gone round many times is spread evenly, with a twentieth near each end.
  if (2 * estimate.inliers.size() < scan.x.size() && largest_ > kLeastLimit &&
      crowds_both_ends(scan, largest_, 2 + scan.x.size() / 100)) {
    ++lost_scans_;
    if (folded_ || loses_many()) return false;
  }
  if (estimate.velocity) last_ = estimate.velocity;
  if (folded_) fit_span(scan, estimate);
  return true;
}

void Unwrapper::fit_span(const Scan& scan, const EgoEstimate& estimate) {
  // The reported Doppler is regressed on the direction and on how often it went round.
  Eigen::Matrix<double, 5, 5> sums = Eigen::Matrix<double, 5, 5>::Zero();
  for (const std::uint32_t i : estimate.inliers) {
    Eigen::Matrix<double, 5, 1> row;
    row << position_of(scan, i).normalized(),
        std::round((scan.doppler[i] - unwrapped_.doppler[i]) / span()), scan.doppler[i];
    sums += row * row.transpose();
  }
  if (sums(3, 3) < kFewest) return;
  ++unwrapped_scans_;
  const Matrix3 geometry = sums.topLeftCorner<3, 3>() + 1e-9 * Matrix3::Identity();
  const Vector2 reduced =
      sums.block<2, 1>(3, 3) - sums.block<2, 3>(3, 0) * geometry.inverse() * sums.block<3, 1>(0, 3);
  // Where all went round alike, an error of azimuth would pass for one of the span.
  if (reduced[0] < 1) return;
  span_weight_ += reduced[0];
  span_sum_ += reduced[1];
}

double Unwrapper::span() const {
  const double seen = 2 * largest_;
  return span_weight_ > 0
             ? std::clamp(span_sum_ / span_weight_, kNearLimit * seen, seen / kNearLimit)
             : seen;
}

/// Clutter among heavy traffic looks the same now and then.
bool Unwrapper::loses_many() const { return lost_scans_ > kFewest + scans_ / 10; }

double Unwrapper::limit() const { return wrapped_scans() > 0 ? span() / 2 : 0; }

std::size_t Unwrapper::wrapped_scans() const {
  return unwrapped_scans_ >= kFewest || loses_many() ? unwrapped_scans_ + lost_scans_ : 0;
}

}  // namespace radarcal
