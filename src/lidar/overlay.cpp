#include "lidar/overlay.hpp"

#include <algorithm>
#include <cmath>
#include <vector>
#include "support/statistics.hpp"

namespace radarcal::lidar {
namespace {

constexpr std::size_t kMostDrawn = 1500;
constexpr std::size_t kMostLidarPoints = 8000;

using Overlay = Diagnostics::Overlay;

// The middle one of the longest run of detections that share a submap.
const Detection& busiest_moment(std::vector<Detection>& list) {
  const auto time_of = [](const Detection& one) {
    return one.surfaces->submap().path.front().time;
  };
  std::ranges::stable_sort(list, {}, time_of);
  auto best = list.begin();
  std::ptrdiff_t most = 0;
  for (auto first = list.begin(); first != list.end();) {
    const auto end = std::find_if(
        first, list.end(), [&](const Detection& one) { return one.surfaces != first->surfaces; });
    if (end - first > most) {
      most = end - first;
      best = first + most / 2;
    }
    first = end;
  }
  return *best;
}

}  // namespace

std::optional<Overlay> overlay_of(const Detections& detections, const Vector3& up,
                                  const std::optional<Rigid>& nominal,
                                  const std::optional<Rigid>& fitted) {
  if (detections.list.empty() || (!nominal && !fitted)) return std::nullopt;
  Detections shown = detections;
  const Detection moment = busiest_moment(shown.list);
  std::erase_if(shown.list, [&](const Detection& one) { return one.surfaces != moment.surfaces; });

  const Rigid& mount = fitted ? *fitted : *nominal;
  const Matrix3 level = level_axes(up);
  const Vector3 boresight = level.transpose() * mount.rotation.col(0);
  const Matrix3 axes = level * rotation_from_rpy({0, 0, std::atan2(boresight.y(), boresight.x())});
  const Rigid to_view = (moment.pose * Rigid{axes, mount.position}).inverse();
  const auto in_view = [&](const Vector3& place) {
    const Point3 seen = (to_view * place).cast<float>();
    return Overlay::Place{seen.x(), seen.y(), seen.z()};
  };
  const auto placed = [&](const std::optional<Rigid>& by) -> std::optional<Overlay::Detections> {
    if (!by) return std::nullopt;
    Overlay::Detections drawn;
    for (const Detection& one : shown.thinned(kMostDrawn).list)
      drawn.places.push_back(in_view(one.place({*by})));
    const std::vector<double> misses = detections.thinned(kMostDrawn).misses({*by});
    drawn.coincidence = static_cast<double>(std::ranges::count_if(
                            misses, [](double miss) { return miss < 2.25; })) /
                        static_cast<double>(misses.size());
    return drawn;
  };

  Overlay overlay{{}, detections.has_elevation, {}, placed(nominal), placed(fitted)};
  std::vector<Overlay::Place> upright;
  for (const Point3& point : moment.surfaces->submap().points) {
    const Overlay::Place place = in_view(point.cast<double>());
    if (place[0] > -kFarthestDetection / 4 &&
        std::hypot(place[0], place[1]) < 1.25 * kFarthestDetection &&
        moment.surfaces->is_upright_at(point.cast<double>())) {
      upright.push_back(place);
    }
  }
  overlay.lidar = evenly_thinned(upright, kMostLidarPoints);
  return overlay;
}

}  // namespace radarcal::lidar
