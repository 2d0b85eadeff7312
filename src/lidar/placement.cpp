#include "lidar/placement.hpp"

#include <cmath>

#include "lidar/search.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/priors.hpp"
#include "support/statistics.hpp"

namespace radarcal::lidar {
namespace {

// A covariance of a mount's change, from standard deviations in m and rad.
Matrix6 spread_of(const Vector3& up, double across, double height, double tilt, double yaw) {
  const Matrix3 upright = up * up.transpose();
  const Matrix3 level = Matrix3::Identity() - upright;
  Matrix6 covariance = Matrix6::Zero();
  covariance.topLeftCorner<3, 3>() = square(across) * level + square(height) * upright;
  covariance.bottomRightCorner<3, 3>() = square(tilt) * level + square(yaw) * upright;
  return covariance;
}

}  // namespace

Matrix6 floor_of(const Vector3& up) {
  return spread_of(up, 0.07, 0.125, radians(0.5), radians(0.25));
}

Placement place_radar(const Detections& detections, const Rigid& start, const Matrix& free,
                      const Vector3& up, Unknown unknown) {
  constexpr std::size_t kFewestDetections = 200;
  constexpr std::size_t kMostDetections = 3000;
  constexpr double kSamePeak = 0.6;  // m
  constexpr int kMostRounds = 5;
  constexpr double kSettled = 0.07;     // m that a level change moves a detection: the floor
  constexpr double kTypicalReach = 12;  // m
  if (detections.list.size() < kFewestDetections) return {};
  const Detections used = detections.thinned(kMostDetections);
  Placing placing{start};
  // The amounts of the free changes that come nearest to any change.
  const Matrix weighted = solve_symmetric(floor_of(up), free).transpose();
  const Matrix to_amounts = solve_symmetric(product(weighted, free), weighted);
  const auto shift = [&](const Peak& peak) {
    placing.mount.position += product(free.topRows(3), product(to_amounts.leftCols(3), peak.shift));
  };
  if (unknown == Unknown::position) shift(search_across(used, placing, up));
  if (unknown != Unknown::mount) shift(search_height(used, placing, up));
  const double widest = unknown == Unknown::mount ? 3 : 2;
  Alignment alignment = align(used, placing, free, {widest, 1});
  // From a far start it may stop in a local minimum, so it repeats from the wide kernel until the
  // answer stays.
  for (int round = 0; unknown != Unknown::height; ++round) {
    if (round == kMostRounds) return {Match::ambiguous};
    const Rigid before = alignment.placing.mount;
    alignment = align(used, alignment.placing, free, {widest, 1});
    const Vector6 change = change_between(before, alignment.placing.mount);
    if (std::hypot(change.head<3>().cross(up).norm(), kTypicalReach * change.tail<3>().dot(up)) <
        kSettled)
      break;
  }
  const auto confirms = [](const Peak& peak) {
    return peak.stands_out && peak.shift.norm() < kSamePeak;
  };
  if (unknown != Unknown::height && !confirms(search_across(used, alignment.placing, up)))
    return {Match::ambiguous};
  if (confirms(search_height(used, alignment.placing, up))) return {Match::found, alignment};
  if (unknown == Unknown::height) return {Match::ambiguous};
  // Where no height shows, a tilt rests on the edges of objects and is biased, so both get their
  // priors' variance.
  alignment.covariance += between(to_amounts, spread_of(up, 0, usual::kHeight, radians(2), 0));
  return {Match::across_only, alignment};
}

}  // namespace radarcal::lidar
