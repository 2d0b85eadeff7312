#include "pipeline/target_map.hpp"

#include <algorithm>
#include <cmath>

#include "model/elimination.hpp"

namespace radarcal {
namespace {

constexpr double kLongestStretch = 20;  // s
constexpr double kFarthestDrive = 120;  // m: longer, and a lane is thinner than a pixel
constexpr double kFarthestTarget = 45;  // m: further out, bearing errors blur any map
constexpr std::size_t kMostPoints = 30000;
constexpr double kStep = 0.02;  // s

// The first and the last instant of the unbroken stretch that turns most.
std::pair<std::size_t, std::size_t> choose_stretch(const std::vector<Instant>& instants,
                                                   const std::vector<State>& states) {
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
      score += step * (std::abs(states[last][2]) + 0.01);
    }
    if (score > most) best = {first, last};
    most = std::max(most, score);
  }
  return best;
}

}  // namespace

TargetMap::TargetMap(const std::vector<DriveSignals>& drives, const Solution& solution,
                     double heading) {
  const std::vector<Instant>& instants = solution.model.instants.list;
  const std::vector<State> states =
      solve_states(solution.model, solution.parameters, solution.weights);
  const auto [first, last] = choose_stretch(instants, states);
  if (first == last) return;

  std::vector<PlacedScan> path;
  Vec2 position;
  double angle = -heading;
  const auto steps = static_cast<int>((instants[last].time - instants[first].time) / kStep);
  std::size_t j = first;
  for (int step = 0; step < steps; ++step) {
    path.push_back({nullptr, 0, position, turn(angle)});
    path_.push_back({static_cast<float>(position.real()), static_cast<float>(position.imag())});
    const double time = instants[first].time + (step + 0.5) * kStep;
    while (j + 1 < last && instants[j + 1].time < time) ++j;
    const double share = (time - instants[j].time) / (instants[j + 1].time - instants[j].time);
    const auto at = [&](int field) {
      return (1 - share) * states[j][field] + share * states[j + 1][field];
    };
    position += kStep * turn(angle + kStep * at(2) / 2) * Vec2(at(0), at(1));
    angle += kStep * at(2);
  }

  const std::size_t d = instants[first].drive;
  const Clocks clocks = clocks_of(solution)[d];
  for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
    if (!solution.placed[radar] || drives[d].tracks[radar] == nullptr) continue;
    for (const Scan& scan : drives[d].tracks[radar]->targets) {
      const double step =
          (scan.time - drives[d].origin + clocks.offsets[radar] - instants[first].time) / kStep;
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
    const Vec2 boresight = turn(rig.yaw(placed.radar));
    for (std::size_t i = 0; i < placed.scan->x.size(); ++i) {
      const Vec2 target(placed.scan->x[i], placed.scan->y[i]);
      if (length(target) > kFarthestTarget) continue;
      const Vec2 point =
          placed.position + placed.direction * (rig.position(placed.radar) + boresight * target);
      all.push_back(
          {static_cast<float>(point.real()), static_cast<float>(point.imag()), placed.radar});
    }
  }
  const std::size_t count = std::min(all.size(), kMostPoints);
  for (std::size_t i = 0; i < count; ++i) all[i] = all[i * all.size() / count];
  all.resize(count);
  return all;
}

}  // namespace radarcal
