#include "lidar/placement.hpp"

#include "lidar/search.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal::lidar {

Matrix6 floor_of(const Vector3& up) {
  const Matrix3 along = up * up.transpose();
  const Matrix3 across = Matrix3::Identity() - along;
  Matrix6 floor = Matrix6::Zero();
  floor.topLeftCorner<3, 3>() = square(0.07) * across + square(0.125) * along;
  floor.bottomRightCorner<3, 3>() = square(radians(0.5)) * across + square(radians(0.25)) * along;
  return floor;
}

Placement place_radar(const Detections& detections, const Rigid& start, const Matrix& free,
                      const Vector3& up, Unknown unknown) {
  constexpr std::size_t kFewestDetections = 200;
  constexpr std::size_t kMostDetections = 3000;
  constexpr double kSamePeak = 0.6;  // m
  if (detections.list.size() < kFewestDetections) return {};
  const Detections used = detections.thinned(kMostDetections);
  Placing placing{start};
  // Only as far as the free changes reach.
  const auto shift = [&](const Peak& peak) {
    const Matrix shifts = free.topRows<3>();
    const Matrix ridge =
        1e-3 * gram_of(shifts).trace() * Matrix::Identity(free.cols(), free.cols());
    const Vector amounts =
        solve_symmetric(gram_of(shifts) + ridge, product(shifts.transpose(), peak.shift));
    placing.mount.position += product(shifts, amounts);
  };
  if (unknown == Unknown::position) shift(search_across(used, placing, up));
  if (unknown != Unknown::mount) shift(search_height(used, placing, up));
  const Alignment alignment = unknown == Unknown::mount ? align(used, placing, free, {3, 3, 1.5, 1})
                                                        : align(used, placing, free, {2, 1});
  const auto confirms = [](const Peak& peak) {
    return peak.stands_out && peak.shift.norm() < kSamePeak;
  };
  const bool is_clear =
      confirms(search_height(used, alignment.placing, up)) &&
      (unknown == Unknown::height || confirms(search_across(used, alignment.placing, up)));
  return {is_clear ? Match::found : Match::ambiguous, alignment};
}

}  // namespace radarcal::lidar
