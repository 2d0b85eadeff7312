#include "pipeline/target_map.hpp"

#include <algorithm>
#include <cmath>

#include "support/plane.hpp"

namespace radarcal {
namespace {

constexpr double kLongestStretch = 20;  // s
constexpr double kFarthestDrive = 120;  // m: longer, and a lane is thinner than a pixel
constexpr double kFarthestTarget = 45;  // m: further out, bearing errors blur any map
constexpr std::size_t kMostPoints = 30000;
constexpr double kStep = 0.02;  // s

// The first and the last instant of the unbroken stretch that turns most.
std::pair<std::size_t, std::size_t> choose_stretch(const std::vector<Instant>& instants,
                                                   const std::vector<Twist>& states) {
  std::pair<std::size_t, std::size_t> best;
  double most = -1;
  for (std::size_t first = 0; first < instants.size(); first += 2) {
    double score = 0;
    double distance = 0;
    std::size_t last = first;
    for (; last + 1 < instants.size(); ++last) {
      const double step = instants[last + 1].time - instants[last].time;
      distance += step * instants[last].speed;
      if (instants[last + 1].drive != instants[first].drive || step > 3 * kWindow ||
          instants[last].time - instants[first].time > kLongestStretch ||
          distance > kFarthestDrive) {
        break;
      }
      score += step * (std::abs(yaw_rate(states[last])) + 0.01);
    }
    if (score > most) best = {first, last};
    most = std::max(most, score);
  }
  return best;
}

}  // namespace

TargetMap::TargetMap(const Signals& drives, const Solution& solution, double heading) {
  const std::vector<Instant>& instants = solution.model.instants.list;
  const std::vector<Twist> states = solution.twists();
  const auto [first, last] = choose_stretch(instants, states);
  if (first == last) return;

  std::vector<PlacedScan> path;
  Vector2 position(0, 0);
  double angle = -heading;
  const auto steps = static_cast<int>((instants[last].time - instants[first].time) / kStep);
  std::size_t j = first;
  for (int step = 0; step < steps; ++step) {
    path.push_back({nullptr, 0, position, unit_vector(angle)});
    path_.push_back({static_cast<float>(position.x()), static_cast<float>(position.y())});
    const double time = instants[first].time + (step + 0.5) * kStep;
    while (j + 1 < last && instants[j + 1].time < time) ++j;
    const double share = (time - instants[j].time) / (instants[j + 1].time - instants[j].time);
    const auto at = [&](Index field) {
      return (1 - share) * states[j][field] + share * states[j + 1][field];
    };
    position += kStep * rotated({at(0), at(1)}, angle + kStep * at(kYawRateComponent) / 2);
    angle += kStep * at(kYawRateComponent);
  }

  const std::size_t d = instants[first].drive;
  const Clocks clocks = solution.clocks()[d];
  for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
    if (!solution.placed[radar] || drives[d].tracks[radar] == nullptr) continue;
    for (const Scan& scan : drives[d].tracks[radar]->targets) {
      const double step =
          (clocks.of_radar(radar).time_of(scan.time - drives[d].origin) - instants[first].time) /
          kStep;
      if (step < 0 || step >= steps - 1) continue;
      const auto index = static_cast<std::size_t>(step);
      const double share = step - std::floor(step);
      scans_.push_back({&scan, radar,
                        (1 - share) * path[index].position + share * path[index + 1].position,
                        (1 - share) * path[index].direction + share * path[index + 1].direction});
    }
  }
}

std::vector<Diagnostics::MapPoint> TargetMap::points(const Parameters& rig) const {
  std::vector<Diagnostics::MapPoint> all;
  for (const PlacedScan& placed : scans_) {
    const double heading = angle_of(placed.direction);
    const Vector2 origin = placed.position + rotated(radar_position(rig, placed.radar), heading);
    const Vector2 boresight = unit_vector(heading + radar_yaw(rig, placed.radar));
    for (std::size_t i = 0; i < placed.scan->x.size(); ++i) {
      const Vector2 target(placed.scan->x[i], placed.scan->y[i]);
      if (target.norm() > kFarthestTarget) continue;
      const Vector2 point = origin + target.x() * boresight + target.y() * left_of(boresight);
      all.push_back({static_cast<float>(point.x()), static_cast<float>(point.y()), placed.radar});
    }
  }
  const std::size_t count = std::min(all.size(), kMostPoints);
  for (std::size_t i = 0; i < count; ++i) all[i] = all[i * all.size() / count];
  all.resize(count);
  return all;
}

}  // namespace radarcal
