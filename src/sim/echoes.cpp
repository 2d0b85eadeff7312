#include "sim/echoes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sim/route.hpp"
#include "sim/world.hpp"
#include "support/statistics.hpp"

namespace radarcal::sim {
namespace {

constexpr double kMinRange = 1;         // m
constexpr double kChanceSeen = 0.7;     // of a fixed target in view, in each scan
constexpr double kCountSpread = 0.2;    // the number of detections varies by this share
constexpr double kRefreshShare = 0.15;  // of the range: how far the cache of targets lasts
constexpr double kRoadSpeed = 10;       // m/s
constexpr double kWalkingSpeed = 1.5;   // m/s
constexpr double kBodyLength = 0.4;     // s at the usual speed: 4 m for a car, 0.6 m for a person

}  // namespace

EchoSource::EchoSource(const SimulateOptions& options, const SimulatedRadar& radar,
                       std::uint64_t seed)
    : radar_(radar),
      outlier_share_(options.outlier_share),
      persistent_(options.persistent_targets),
      traffic_speed_(is_car(options.trajectory) ? kRoadSpeed : kWalkingSpeed),
      cos_half_view_(std::cos(radar.field_of_view / 2)),
      world_seed_(derive_seed(options.seed, "world")),
      random_(seed) {}

const std::vector<Echo>& EchoSource::look(const Viewpoint& view) {
  const std::size_t total =
      round_randomly(radar_.detections * (1 + random_.uniform(-kCountSpread, kCountSpread)));
  const std::size_t outliers = round_randomly(static_cast<double>(total) * outlier_share_);
  const std::size_t traffic = round_randomly(static_cast<double>(outliers) / 2);
  echoes_.clear();
  if (persistent_) {
    add_fixed_targets(view, total - outliers);
  } else {
    add_fleeting_targets(view, total - outliers);
  }
  add_traffic(view, traffic);
  add_clutter(view, outliers - traffic);
  // The order must not tell an estimator which detections are stationary.
  for (auto left = static_cast<std::uint32_t>(echoes_.size()); left > 1; --left) {
    std::swap(echoes_[left - 1], echoes_[random_.below(left)]);
  }
  return echoes_;
}

void EchoSource::add_fixed_targets(const Viewpoint& view, std::size_t count) {
  refresh_nearby(view);
  visible_.clear();
  for (const Vector3& target : nearby_) {
    const Vector3 local = local_position(view, target);
    if (in_view(local)) visible_.push_back(local);
  }
  const Vector3 velocity = view.to_local(-view.velocity);
  auto left = static_cast<std::uint32_t>(visible_.size());
  for (std::size_t i = 0; i < count && left > 0; ++i) {
    Vector3& drawn = visible_[random_.below(left)];
    echoes_.push_back({drawn, velocity});
    drawn = visible_[--left];
  }
}

void EchoSource::add_fleeting_targets(const Viewpoint& view, std::size_t count) {
  const Vector3 velocity = view.to_local(-view.velocity);
  for (std::size_t i = 0; i < count; ++i) {
    const Vector3 local = local_position(view, random_place(view));
    if (in_view(local)) echoes_.push_back({local, velocity});
  }
}

void EchoSource::add_traffic(const Viewpoint& view, std::size_t count) {
  const auto centre = [&](const Vehicle& vehicle) -> Vector3 {
    return vehicle.origin + view.time * vehicle.velocity;
  };
  for (Vehicle& vehicle : traffic_) {
    if (view.time > vehicle.leaves_at || !in_view(local_position(view, centre(vehicle)))) {
      vehicle = new_vehicle(view);
    }
  }
  const double size = kBodyLength * traffic_speed_;
  for (std::size_t i = 0; i < count; ++i) {
    const Vehicle& vehicle = traffic_[random_.below(static_cast<std::uint32_t>(traffic_.size()))];
    const Vector3 offset{random_.uniform(-0.5, 0.5), random_.uniform(-0.5, 0.5), 0};
    Vector3 local = local_position(view, centre(vehicle) + size * offset);
    if (!in_view(local)) local = local_position(view, centre(vehicle));
    if (!in_view(local)) continue;
    echoes_.push_back({local, view.to_local(vehicle.velocity - view.velocity)});
  }
}

// Each echo has a Doppler of its own, anywhere in the span that real ones have.
void EchoSource::add_clutter(const Viewpoint& view, std::size_t count) {
  const double span = view.velocity.norm() + traffic_speed_;
  for (std::size_t i = 0; i < count; ++i) {
    const Vector3 local = local_position(view, random_place(view));
    if (!in_view(local)) continue;
    echoes_.push_back({local, random_.uniform(-span, span) / local.norm() * local});
  }
}

void EchoSource::refresh_nearby(const Viewpoint& view) {
  const double margin = kRefreshShare * radar_.max_range;
  if (nearby_centre_ && (view.position - *nearby_centre_).norm() < margin) return;
  const double area = radar_.field_of_view / 2 * square(radar_.max_range);
  const double density = radar_.detections * (1 - outlier_share_) / (kChanceSeen * area);
  nearby_ = targets_near(world_seed_, density, view.position, radar_.max_range + margin);
  nearby_centre_ = view.position;
}

// It drives along the road, with the platform or against it.
EchoSource::Vehicle EchoSource::new_vehicle(const Viewpoint& view) {
  const double direction = random_.uniform() < 0.5 ? 1 : -1;
  const double speed = direction * traffic_speed_ * random_.uniform(0.4, 1.4);
  const double heading = view.heading + random_.uniform(-0.1, 0.1);
  const Vector3 velocity = speed * Vector3{std::cos(heading), std::sin(heading), 0};
  Vector3 place = random_place(view);
  place.z() = 1;
  return {place - view.time * velocity, velocity, view.time + random_.uniform(3, 10)};
}

// In the world, and in view unless the radar is steeply tilted.
Vector3 EchoSource::random_place(const Viewpoint& view) {
  const double azimuth = radar_.field_of_view * random_.uniform(-0.5, 0.5);
  const double range = random_.uniform(kMinRange, radar_.max_range);
  Vector3 place =
      view.position + view.orientation * (range * Vector3{std::cos(azimuth), std::sin(azimuth), 0});
  place.z() = random_.uniform(0, kTallestTarget);
  return place;
}

std::size_t EchoSource::round_randomly(double count) {
  const double whole = std::floor(count);
  return static_cast<std::size_t>(whole) + (random_.uniform() < count - whole ? 1 : 0);
}

Vector3 EchoSource::local_position(const Viewpoint& view, const Vector3& target) const {
  Vector3 offset = target - view.position;
  if (!radar_.elevation) offset.z() = 0;
  return view.to_local(offset);
}

bool EchoSource::in_view(const Vector3& local) const {
  const double planar_range = local.head<2>().norm();
  return local.x() >= cos_half_view_ * planar_range && planar_range >= kMinRange &&
         local.squaredNorm() <= square(radar_.max_range);
}

}  // namespace radarcal::sim
