#include "cues/range_rates.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "cues/kept_scans.hpp"
#include "ego/covariance.hpp"
#include "ego/rays.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kSpan = 0.5;          // s between the scans that are compared
constexpr double kLargestMiss = 0.8;   // m: four times the noise of two ranges of a coarse radar
constexpr double kLargestTurn = 0.3;   // rad within the span, beyond which it is not steady
constexpr double kBearingGate = 0.03;  // rad: twice the noise of two bearings
constexpr double kWander = 0.3;        // m that a reflection moves sideways over its object
constexpr std::size_t kMostPairedTargets = 15'000;
/// s, one standard deviation. A chirp couples Doppler into range: by 13 ms on RadarScenes.
constexpr double kCoupling = 0.02;

/// One landmark in two scans, or two detections that line up by chance.
struct RangeChange {
  std::size_t block = 0;
  double miss = 0;  ///< m by which the Doppler's integral exceeds the change of range
  Vector3 slope;    ///< of that, by the bias, the scale and the range's coupling to Doppler
};

/// The path between two scans, in the radar's frame halfway through a steady turn.
struct Path {
  Vector3 moved = Vector3::Zero();
  Vector3 beyond_trapezoid;  ///< what the velocities at its ends alone would miss
  double stretch = 0;        ///< m^2 that a change of speed adds to the trapezoid of range^2

  Path(const EgoVelocity* first, const EgoVelocity* last, double turn) {
    const double seconds = last->time - first->time;
    const auto velocity = [&](const EgoVelocity* one) -> Vector3 {
      const double angle = turn * ((one->time - first->time) / seconds - 0.5);
      return Eigen::AngleAxisd(angle, Vector3::UnitZ()) * vector_of(*one);
    };
    const Vector3 start = velocity(first);
    Vector3 end = start;
    for (const EgoVelocity* one = first; one != last; ++one) {
      const Vector3 before = std::exchange(end, velocity(one + 1));
      moved += (before + end) * ((one + 1)->time - one->time) / 2;
    }
    beyond_trapezoid = moved - (start + end) * seconds / 2;
    stretch = seconds * moved.dot(end - start) / 2;
  }
};

/// Seen from the middle of the path, a landmark has one range in both scans, and its bearings
/// differ by the turn. Reuses its memory.
class Pairing {
 public:
  void add(const KeptScan& earlier, const KeptScan& later, std::size_t block,
           std::vector<RangeChange>& changes) {
    propose(*earlier.targets, *later.targets, Path(earlier.velocity, later.velocity, 0).moved / 2);
    const std::optional<double> turn = likeliest_turn();
    if (!turn) return;
    const Path path(earlier.velocity, later.velocity, *turn);
    const double seconds = later.targets->time - earlier.targets->time;
    for (const Pair& pair : pairs_) {
      if (std::abs(pair.turn - *turn) > pair.reach) continue;
      const Vector3 from = position_of(*earlier.targets, pair.earlier);
      const Vector3 to = position_of(*later.targets, pair.later);
      const Vector2 ranges(from.norm(), to.norm());
      const Vector2 dopplers(earlier.targets->doppler[pair.earlier],
                             later.targets->doppler[pair.later]);
      // In steady, straight travel range^2 is a parabola, so the trapezoid rule is exact for it.
      const double integral =
          (seconds * ranges.dot(dopplers) - (from + to).dot(path.beyond_trapezoid) - path.stretch) /
          ranges.sum();
      changes.push_back({block,
                         integral - (ranges[1] - ranges[0]),
                         {seconds, integral, dopplers[0] - dopplers[1]}});
    }
  }

 private:
  struct Point {
    float range = 0;
    std::uint32_t index = 0;
  };
  struct Pair {
    std::size_t earlier = 0;
    std::size_t later = 0;
    double turn = 0;   ///< rad
    double reach = 0;  ///< rad within which a true pair's turn lies
  };

  void propose(const Scan& earlier, const Scan& later, const Vector3& half) {
    const auto sort = [](const Scan& scan, const Vector3& shift, std::vector<Point>& points) {
      points.clear();
      for (std::size_t i = 0; i < scan.x.size(); ++i)
        points.push_back({static_cast<float>((position_of(scan, i) + shift).norm()),
                          static_cast<std::uint32_t>(i)});
      std::ranges::sort(points, {}, &Point::range);
    };
    sort(earlier, -half, earlier_);
    sort(later, half, later_);
    pairs_.clear();
    auto nearest = later_.begin();
    for (const auto [range, i] : earlier_) {
      const Vector3 position = position_of(earlier, i) - half;
      while (nearest != later_.end() && nearest->range < range - kLargestMiss) ++nearest;
      for (auto other = nearest; other != later_.end() && other->range < range + kLargestMiss;
           ++other) {
        const Vector3 place = position_of(later, other->index) + half;
        const double sine = ego::cross_z(place, position);
        const double cosine = place.head<2>().dot(position.head<2>());
        if (std::abs(sine) >= kLargestTurn * cosine) continue;
        const double tangent = sine / cosine;
        pairs_.push_back(
            {i, other->index, tangent * (1 - square(tangent) / 3), kBearingGate + kWander / range});
      }
    }
  }

  /// Empty unless it has twice the votes that chance gives.
  std::optional<double> likeliest_turn() const {
    constexpr std::size_t kBins = 60;
    constexpr double kBin = 2 * kLargestTurn / kBins;
    constexpr std::size_t kPeak = 4;  // bins
    std::array<double, kBins + 1> votes{};
    for (const Pair& pair : pairs_) {
      ++votes[static_cast<std::size_t>((pair.turn + kLargestTurn) / kBin)];
    }
    double most = 0;
    double turn = 0;
    for (std::size_t first = 0; first + kPeak <= kBins; ++first) {
      double count = 0;
      double moment = 0;
      for (std::size_t bin = first; bin < first + kPeak; ++bin) {
        count += votes[bin];
        moment += votes[bin] * (static_cast<double>(bin) + 0.5);
      }
      if (count <= most) continue;
      most = count;
      turn = moment / count * kBin - kLargestTurn;
    }
    const double chance = static_cast<double>(pairs_.size() * kPeak) / kBins;
    return most > 2 * chance + 2 ? std::optional(turn) : std::nullopt;
  }

  std::vector<Point> earlier_;  // both by range
  std::vector<Point> later_;
  std::vector<Pair> pairs_;
};

std::vector<RangeChange> find_range_changes(const std::vector<KeptScan>& scans,
                                            std::size_t blocks) {
  std::vector<RangeChange> changes;
  Pairing pairing;
  const std::size_t stride = stride_for(scans, kMostPairedTargets);
  const auto time_of = [](const KeptScan& scan) { return scan.targets->time; };
  for (std::size_t i = 0; i < scans.size(); i += stride) {
    const double time = time_of(scans[i]);
    const auto later = std::ranges::lower_bound(scans, time + 0.9 * kSpan, {}, time_of);
    if (later == scans.end() || time_of(*later) > time + 1.5 * kSpan) continue;
    if (is_rounded_flat(*scans[i].targets) || is_rounded_flat(*later->targets)) continue;
    pairing.add(scans[i], *later, i * blocks / scans.size(), changes);
  }
  return changes;
}

/// Newton's step under Tukey's biweight. The residuals of chance pairs are uniform, so they add
/// neither gradient nor curvature, and do not bias the estimate towards its start.
std::vector<Normal> linearise(const std::vector<RangeChange>& changes, const Vector3& errors,
                              std::size_t count) {
  std::vector<double> misses;
  misses.reserve(changes.size());
  for (const RangeChange& one : changes) misses.push_back(one.miss - one.slope.dot(errors));
  constexpr double kFinestRange = 0.005;  // m
  constexpr std::size_t kEnough = 2000;
  std::vector<double> some;
  for (std::size_t i = 0; i < misses.size(); i += misses.size() / kEnough + 1)
    some.push_back(misses[i]);
  const double sigma = std::max(robust_sigma(some), kFinestRange);
  const double width = std::min(3 * sigma, 0.75 * kLargestMiss);

  std::vector<Eigen::Matrix<double, 3, 4>> sums(count, Eigen::Matrix<double, 3, 4>::Zero());
  double weights = 0;
  double curvature = 0;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const double used = square(misses[i] / width);
    if (used >= 1) continue;
    const RangeChange& one = changes[i];
    const Vector3 weighted = square((1 - used) / sigma) * one.slope;
    sums[one.block].leftCols<3>().noalias() += weighted * one.slope.transpose();
    sums[one.block].col(3) += weighted * misses[i];
    weights += square(1 - used);
    curvature += (1 - used) * (1 - 5 * used);
  }
  // Without a peak among the residuals, no landmark was seen twice.
  constexpr double kLeastCurvature = 0.1;
  std::vector<Normal> blocks(count, Normal(3));
  if (curvature <= kLeastCurvature * weights) return blocks;
  for (std::size_t i = 0; i < count; ++i) {
    blocks[i].information = curvature / weights * sums[i].leftCols<3>();
    blocks[i].vector = sums[i].col(3) + blocks[i].information * errors;
  }
  return blocks;
}

}  // namespace

Normal range_rate_evidence(const Track& track) {
  Normal evidence(2);
  const std::vector<KeptScan> scans = kept_scans(track);
  if (scans.empty()) return evidence;
  const std::size_t count = block_count(scans.back().targets->time - scans.front().targets->time);
  const std::vector<RangeChange> changes = find_range_changes(scans, count);

  constexpr int kSteps = 3;
  // These only keep a step finite: m/s, a share, s.
  const Vector3 loose = Vector3(1, 0.1, kCoupling).cwiseAbs2().cwiseInverse();
  Vector3 errors = Vector3::Zero();
  std::vector<Normal> blocks;
  for (int step = 0; step < kSteps; ++step) {
    blocks = linearise(changes, errors, count);
    Matrix3 information = loose.asDiagonal();
    Vector3 vector = Vector3::Zero();
    for (const Normal& block : blocks) {
      information += block.information;
      vector += block.vector;
    }
    errors = information.inverse() * vector;
  }

  const Normal all = pooled(blocks);
  const Vector2 coupled = all.information.col(2).head<2>() / (all.information(2, 2) + loose[2]);
  // The slopes are by the measured Doppler, and the errors are of the true one.
  const double measured = 1 - errors[1];
  evidence.information = square(measured) * (all.information.topLeftCorner<2, 2>() -
                                             coupled * all.information.row(2).head<2>());
  evidence.vector = measured * (all.vector.head<2>() - coupled * all.vector[2]);
  return evidence;
}

}  // namespace radarcal
