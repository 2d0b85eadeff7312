#include "start/against_aid.hpp"

#include <algorithm>
#include <cmath>

#include "start/rotation_search.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/rotation.hpp"
#include "support/rotation_vector.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

// The unknowns: R by columns, the scale, the position, an IMU's two biases, and v and g.
constexpr Index kRotation = 9;
constexpr Index kKept = kRotation + 1;
constexpr Index kShared = kKept + 9;
constexpr Index kOwn = 6;
constexpr Index kOfAid = kShared + kOwn - kRotation;
constexpr double kUsualError = 0.1;  // m/s: weighs the weak priors against the data

struct Moment {
  double time = 0;
  Vector3 turning;
  Eigen::Matrix<double, 3, kOfAid> terms;  // R h plus these times the other unknowns is zero
  Eigen::Matrix<double, kOfAid, kOfAid> square;
};

/// One group for each stretch of an IMU, or one for a whole trajectory.
using Groups = std::vector<std::vector<Moment>>;

Groups groups_of(const AidMotion& aid, std::size_t most) {
  Groups groups;
  const auto add = [&](double time, const Vector3& velocity, const InertialTerms& inertial) {
    const std::optional<Reading> turning = aid.turning.read(time, kWindow);
    if (!turning) return;
    Moment moment;
    moment.time = time;
    moment.turning = turning->value;
    moment.terms << -velocity, -skew(turning->value), -inertial.leftCols<6>(),
        -inertial.middleCols<kOwn>(inertial::kFirstVelocity);
    moment.square = moment.terms.transpose().lazyProduct(moment.terms);
    groups.back().push_back(moment);
  };
  for (const InertialStretch& stretch : aid.stretches) {
    groups.emplace_back();
    for (double time = stretch.from(); time < stretch.to(); time += kWindow) {
      const InertialTerms terms = stretch.at(time);
      add(time, terms.col(inertial::kCount), terms);
    }
  }
  if (aid.velocity.empty()) return groups;
  groups.emplace_back();
  const std::vector<Sample>& samples = aid.velocity.samples();
  const std::size_t stride =
      std::max(samples.size() / most + 1,
               static_cast<std::size_t>(kWindow / std::max(aid.velocity.period(), 1e-3)));
  for (std::size_t i = 0; i < samples.size(); i += stride) {
    if (const std::optional<Reading> velocity = aid.velocity.read(samples[i].time, kWindow)) {
      add(samples[i].time, velocity->value, InertialTerms::Zero());
    }
  }
  return groups;
}

/// The Schur complement of all but the first `kept` unknowns.
Matrix keep_first(const Matrix& normal, Index kept) {
  const Index rest = normal.rows() - kept;
  const Matrix coupling = normal.bottomLeftCorner(rest, kept);
  return normal.topLeftCorner(kept, kept) - coupling.transpose().lazyProduct(solve_symmetric(
                                                normal.bottomRightCorner(rest, rest), coupling));
}

class Regression {
 public:
  Regression(const Series& radar, const AidMotion& aid, const Groups& groups, double offset)
      : metric_(aid.velocity.empty()), normal_(Matrix::Zero(kShared, kShared)) {
    for (const std::vector<Moment>& group : groups) add(radar, group, offset);
    if (freedom_ <= 0) return;
    const Vector3 sigmas(3, 0.02, 0.3);  // m of position, rad/s and m/s^2 of bias
    for (Index k = 0; k < 9; ++k)
      normal_(kKept + k, kKept + k) += square(kUsualError / sigmas[k / 3]);
    free_ = keep_first(normal_, kKept);
    // A weak prior: where the motion does not decide, a radar is upright or upside down rather than
    // on its side.
    const Matrix3 level = square(kUsualError) * (Matrix3::Identity() - aid.up * aid.up.transpose());
    form_ = free_;
    if (!metric_)
      form_ -= free_.col(kRotation) * free_.row(kRotation) / (free_(kRotation, kRotation) + 1e-100);
    form_.block<3, 3>(6, 6) += level;
  }

  double freedom() const { return freedom_; }
  double count() const { return count_; }
  double turning() const { return turning_; }
  Vector3 travel() const { return sum_ / count_; }

  double scale_at(const Matrix3& rotation) const {
    return metric_ ? 1
                   : -free_.row(kRotation).head<kRotation>().dot(rotation.reshaped()) /
                         (free_(kRotation, kRotation) + 1e-100);
  }
  double miss_at(const Matrix3& rotation) const {
    return std::max(cost_of(form_, rotation), 1e-12) / freedom_;
  }
  /// Of the two velocities where they are unrelated.
  double variation_at(const Matrix3& rotation) const {
    if (!metric_) return (power_ - sum_.squaredNorm() / count_) / freedom_;
    return (miss_at(rotation) + miss_at(-rotation)) / 2;
  }

  /// With `sign` negative, the best mirrored rotation. Empty if none has a positive scale.
  std::optional<Matrix3> best(double sign = 1) const {
    std::optional<Matrix3> best;
    for (const Matrix3& start : spread_rotations()) {
      const Matrix3 found = descend(form_, sign * start);
      if (scale_at(found) > 0 && (!best || miss_at(found) < miss_at(*best))) best = found;
    }
    return best;
  }

  AidPlacement placement_near(const Matrix3& start) const {
    const Matrix3 rotation = descend(form_, start);
    RotationTerms known = terms_of(rotation);
    known[kRotation] = scale_at(rotation);
    const Vector rest = solve_symmetric(normal_.bottomRightCorner(9, 9),
                                        -normal_.bottomLeftCorner(9, kKept).lazyProduct(known));
    return {rotation, rest.head<3>(), std::abs(known[kRotation]),
            known[kRotation] > 0 ? miss_at(rotation) : variation_at(rotation)};
  }

 private:
  void add(const Series& radar, const std::vector<Moment>& group, double offset) {
    Eigen::Matrix<double, kShared + kOwn, kShared + kOwn> normal = decltype(normal)::Zero();
    Matrix3 power = Matrix3::Zero();
    double count = 0;
    for (const Moment& moment : group) {
      const std::optional<Reading> reading = radar.read(moment.time + offset, kWindow);
      if (!reading) continue;
      const Vector3& h = reading->value;
      for (Index k = 0; k < 3; ++k)
        normal.block<3, kOfAid>(3 * k, kRotation) += h[k] * moment.terms;
      normal.bottomRightCorner<kOfAid, kOfAid>() += moment.square;
      power += h * h.transpose();
      sum_ += h;
      turning_ += moment.turning.squaredNorm();
      ++count;
    }
    count_ += count;
    power_ += power.trace();
    const double absorbed = metric_ ? 2 : 0;
    if (count <= absorbed) return;
    freedom_ += count - absorbed;
    for (Index k = 0; k < 9; ++k)
      normal.block<3, 3>(3 * (k / 3), 3 * (k % 3)).diagonal().setConstant(power(k / 3, k % 3));
    normal.bottomLeftCorner<kOfAid, kRotation>() =
        normal.topRightCorner<kRotation, kOfAid>().transpose();
    normal_ +=
        metric_ ? keep_first(normal, kShared) : Matrix(normal.topLeftCorner<kShared, kShared>());
  }

  bool metric_;
  Matrix normal_;
  RotationForm free_;  // with the scale as its last unknown
  RotationForm form_;
  double freedom_ = -5;  // instants, less what the shared unknowns take
  double count_ = 0;
  double power_ = 0;
  double turning_ = 0;
  Vector3 sum_ = Vector3::Zero();
};

struct OffsetScore {
  double offset = 0;
  double unexplained = 1;  // as a share
  double evidence = -1;    // nats; negative without common time
  double common = 0;       // instants
};

}  // namespace

std::optional<double> find_aid_offset(const Series& radar, const AidMotion& aid) {
  constexpr double kReach = 60;      // s: TAI against UTC, or clocks that count from power-on
  constexpr double kNear = 1.5;      // s: latency
  constexpr double kStep = 0.25;     // s: half the kernel's width
  constexpr double kClearLead = 12;  // nats; errors drift, so about four instants count as one
  constexpr std::size_t kMostMoments = 200;
  if (radar.empty() || aid.turning.empty()) return std::nullopt;
  const Groups groups = groups_of(aid, kMostMoments);
  const bool in_space = moves_in_space(aid);
  const auto attempt = [&](double offset) {
    const Regression regression(radar, aid, groups, offset);
    if (regression.freedom() <= 0) return OffsetScore{offset};
    double share = 1;
    // In a plane a mirrored radar fits as one that is upside down, but in space it fits nowhere.
    for (const double sign : {1, -1}) {
      const std::optional<Matrix3> rotation =
          sign > 0 || in_space ? regression.best(sign) : std::nullopt;
      if (!rotation) continue;
      share = std::min(share, regression.miss_at(*rotation) /
                                  std::max(regression.variation_at(*rotation), 1e-100));
    }
    return OffsetScore{offset, share, -regression.freedom() * std::log(share), regression.count()};
  };
  const auto search = [&](double middle, double reach, double step) {
    std::vector<OffsetScore> scores = {attempt(middle)};
    for (double shift = -reach; shift <= reach; shift += step)
      scores.push_back(attempt(middle + shift));
    // Offsets with a short overlap are dropped, since a part of a drive often resembles another
    // part.
    const double enough = 0.75 * std::ranges::max(scores, {}, &OffsetScore::common).common;
    std::erase_if(scores, [&](const OffsetScore& one) { return one.common < enough; });
    return std::ranges::max(scores, {}, &OffsetScore::evidence);
  };
  const double lead = radar.samples().front().time - aid.turning.samples().front().time;
  const bool meet = radar.samples().front().time < aid.turning.samples().back().time + kReach &&
                    aid.turning.samples().front().time < radar.samples().back().time + kReach;
  const OffsetScore guess = attempt(meet ? 0 : lead);
  OffsetScore best = search(guess.offset, kNear, kStep);
  // Motion may repeat, so a far offset must explain clearly more.
  const OffsetScore far = search(guess.offset, kReach, kStep);
  if (best.evidence < 0 ||
      (far.evidence > best.evidence + kClearLead && far.unexplained < best.unexplained / 2))
    best = far;
  if (best.evidence < 0) return std::nullopt;
  best = search(best.offset, kStep, kStep / 8);
  return guess.evidence >= 0 && best.evidence < guess.evidence + kClearLead ? guess.offset
                                                                            : best.offset;
}

std::optional<AidMatch> match_to_aid(const Series& radar, const AidMotion& aid, double offset) {
  constexpr std::size_t kMostMoments = 4000;
  const Regression regression(radar, aid, groups_of(aid, kMostMoments), offset);
  const std::optional<Matrix3> rotation =
      regression.freedom() > 0 ? regression.best() : std::nullopt;
  if (!rotation) return std::nullopt;
  const std::optional<Matrix3> mirrored = regression.best(-1);
  const Matrix3 half_turn = rotation_from_vector(kPi * regression.travel().normalized());
  return AidMatch{.offset = offset,
                  .best = regression.placement_near(*rotation),
                  .rolled_over = regression.placement_near(*rotation * half_turn),
                  .mirrored_miss = mirrored ? regression.miss_at(*mirrored) : HUGE_VAL,
                  .variation = regression.variation_at(*rotation),
                  .turning = regression.turning(),
                  .instants = regression.count()};
}

}  // namespace radarcal
