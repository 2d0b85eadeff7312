#include "sim/roadside.hpp"

#include <algorithm>
#include <cmath>

namespace radarcal::sim {
namespace {

constexpr double kScoutStep = 1.0 / 32;  // s
constexpr double kLongestLead = 120;     // s; a platform that stands never gets far enough ahead
constexpr double kVerge = 5;             // m to posts that stand along no rail or wall
constexpr double kRailHeight = 0.6;      // m
constexpr double kGlintsPerMetre = 0.5;
constexpr double kEdgesPerMetre = 0.25;  // doors, pipes and joints in a wall

}  // namespace

Roadside::Roadside(const SimulateOptions& options, double reach)
    : lining_(options.roadside),
      reach_(std::ceil(reach)),
      seed_(derive_seed(options.seed, "roadside")),
      scout_(options),
      terrain_(options.seed, options.hills) {
  // Every drive starts at the origin, along x, and the road came there straight.
  for (int metre = -static_cast<int>(reach_); metre <= 0; ++metre) {
    stations_.push_back({0, 1.0 * metre, {metre, 0}, Vector2::UnitX()});
  }
}

const std::vector<Vector3>& Roadside::reflectors(const Viewpoint& view, Random& glints) {
  survey(view.time);
  reflectors_.clear();
  const double right = lining_.rail > 0 ? -lining_.rail : -kVerge;
  const double left = lining_.wall > 0 ? lining_.wall : kVerge;
  for (const Station& station : stations_) {
    if (const double spacing = lining_.post_spacing; spacing > 0) {
      for (double post = std::ceil(station.distance / spacing);
           post * spacing < station.distance + 1; ++post) {
        for (const double side : {right, left})
          add(station, post * spacing - station.distance, side, 1);
      }
    }
    if (lining_.parked_cars > 0) add_parked_cars(station, view.position.head<2>());
    if (lining_.rail > 0 && glints.uniform() < kGlintsPerMetre) {
      add(station, glints.uniform(), right, kRailHeight);
    }
    if (lining_.wall == 0) continue;
    Random edges(derive_seed(seed_, static_cast<std::uint64_t>(std::llround(station.distance))));
    for (Random* random : {&edges, &glints}) {
      if (random->uniform() >= (random == &edges ? kEdgesPerMetre : kGlintsPerMetre)) continue;
      const double along = random->uniform();
      add(station, along, left, random->uniform(0, kTallestTarget / 2));
    }
  }
  return reflectors_;
}

void Roadside::add_parked_cars(const Station& station, const Vector2& radar) {
  constexpr std::int64_t kBay = 7;  // m
  constexpr double kLength = 4.5;   // m
  constexpr double kVacant = 0.3;
  const std::int64_t metre = std::llround(station.distance);
  if (metre % kBay != 0) return;
  Random bay(derive_seed(derive_seed(seed_, "cars"), static_cast<std::uint64_t>(metre)));
  for (const double side : {-1.0, 1.0}) {
    const double middle = bay.uniform(-1, 1);
    const double left = side * (lining_.parked_cars + bay.uniform(0, 0.5));
    if (bay.uniform() < kVacant) continue;
    const double to_radar = station.forward.dot(radar - station.place) - middle;
    add(station, middle + std::copysign(kLength / 2, to_radar), left, kRailHeight);
  }
}

void Roadside::survey(double time) {
  const double here =
      std::prev(std::ranges::upper_bound(stations_, time, {}, &Station::time))->distance;
  while (stations_.front().distance < here - reach_) stations_.pop_front();
  while (stations_.back().distance < here + reach_) {
    const double ahead = static_cast<double>(scout_steps_ + 1) * kScoutStep;
    if (ahead > time + kLongestLead) return;
    ++scout_steps_;
    const Pose pose = scout_.at(ahead).pose;
    const Station& last = stations_.back();
    const Vector2 step = Vector2(pose.x, pose.y) - last.place;
    if (step.norm() < 1 || step.dot(last.forward) < 0) continue;
    stations_.push_back(
        {ahead, last.distance + 1, last.place + step.normalized(), step.normalized()});
  }
}

void Roadside::add(const Station& station, double along, double left, double height) {
  const Vector2 place = station.place + along * station.forward +
                        left * Vector2(-station.forward.y(), station.forward.x());
  reflectors_.emplace_back(place.x(), place.y(), terrain_.height(place) + height);
}

}  // namespace radarcal::sim
