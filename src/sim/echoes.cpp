#include "sim/echoes.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <utility>

#include "sim/route.hpp"
#include "support/rotation.hpp"
#include "support/statistics.hpp"

namespace radarcal::sim {
namespace {

constexpr double kMinRange = 1;         // m
constexpr double kCountSpread = 0.2;    // the number of detections varies by this share
constexpr double kRefreshShare = 0.15;  // of the range: how far the cache of reflectors lasts
constexpr double kRoadSpeed = 10;       // m/s
constexpr double kWalkingSpeed = 1.5;   // m/s
constexpr double kBodyLength = 0.4;     // s at the usual speed: 4 m for a car, 0.6 m for a person

}  // namespace

EchoSource::EchoSource(const SimulateOptions& options, const SimulatedRadar& radar,
                       std::uint64_t seed)
    : radar_(radar),
      outlier_share_(options.outlier_share),
      convoy_share_(options.convoy_share),
      snow_share_(options.snow_share),
      lining_(options.roadside),
      persistent_(options.persistent_targets),
      traffic_speed_(is_car(options.trajectory) ? kRoadSpeed : kWalkingSpeed),
      cos_half_view_(std::cos(radar.field_of_view / 2)),
      world_seed_(derive_seed(options.seed, "world")),
      random_(seed),
      terrain_(options.seed, options.hills) {
  if (lining_.rail > 0 || lining_.wall > 0 || lining_.post_spacing > 0 || lining_.parked_cars > 0) {
    roadside_.emplace(options, radar.max_range + std::hypot(radar.mount.x, radar.mount.y));
  }
  for (int i = 0; i < radar.body_returns; ++i) {
    const double azimuth = radar.field_of_view * random_.uniform(-0.5, 0.5);
    body_.push_back({random_.uniform(0.3, 1.5) * Vector3(std::cos(azimuth), std::sin(azimuth), 0),
                     Vector3::Zero()});
  }
}

const std::vector<Echo>& EchoSource::look(const Viewpoint& view) {
  std::size_t total =
      round_randomly(radar_.detections * (1 + random_.uniform(-kCountSpread, kCountSpread)));
  const auto count_of = [&](double share) {
    return share > 0 ? round_randomly(static_cast<double>(total) * share) : 0;
  };
  const std::size_t convoy = count_of(convoy_share_);
  const std::size_t snow = std::min(count_of(snow_share_), total - convoy);
  total -= convoy + snow;
  const std::size_t outliers = round_randomly(static_cast<double>(total) * outlier_share_);
  const std::size_t traffic = round_randomly(static_cast<double>(outliers) / 2);
  echoes_.clear();
  if (roadside_)
    add_roadside(view, round_randomly(static_cast<double>(total - outliers) * lining_.share));
  const std::size_t scattered = total - outliers - echoes_.size();
  if (persistent_) {
    add_fixed_targets(view, scattered);
  } else {
    add_fleeting_targets(view, scattered);
  }
  add_traffic(view, traffic);
  if (convoy > 0) add_convoy(view, convoy);
  add_snow(view, snow);
  if (lining_.ghost_share > 0) add_ghosts(view);
  add_clutter(view, outliers - traffic);
  echoes_.insert(echoes_.end(), body_.begin(), body_.end());
  // The order must not tell an estimator which detections are stationary.
  for (auto left = static_cast<std::uint32_t>(echoes_.size()); left > 1; --left) {
    std::swap(echoes_[left - 1], echoes_[random_.below(left)]);
  }
  return echoes_;
}

void EchoSource::add_fixed_targets(const Viewpoint& view, std::size_t count) {
  refresh_nearby(view);
  add_still(view, nearby_, count);
}

void EchoSource::add_roadside(const Viewpoint& view, std::size_t count) {
  add_still(view, roadside_->reflectors(view, random_), count);
}

// At most `count` of those in view.
void EchoSource::add_still(const Viewpoint& view, const std::vector<Vector3>& targets,
                           std::size_t count) {
  visible_.clear();
  for (const Vector3& target : targets) {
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

void EchoSource::add_convoy(const Viewpoint& view, std::size_t count) {
  const Matrix3 road = rotation_from_rpy({0, 0, view.heading});
  const Vector3 axle_velocity = view.velocity - view.spin.cross(view.position - view.axle);
  const auto place = [&](const Companion& car, double along, double across) {
    const Vector3 offset(car.origin.x() + car.gain * view.time + along, car.origin.y() + across, 1);
    return local_position(view, view.axle + road * offset);
  };
  for (Companion& car : convoy_) {
    if (view.time < car.leaves_at && in_view(place(car, 0, 0))) continue;
    // In the nearer half of the view, where cars return most.
    const Vector3 spot = road.transpose() * ((random_place(view) + view.position) / 2 - view.axle);
    car.gain = traffic_speed_ * random_.uniform(-0.15, 0.15);
    car.origin = {spot.x() - car.gain * view.time, spot.y()};
    car.leaves_at = view.time + random_.uniform(5, 15);
  }
  const double size = kBodyLength * traffic_speed_;
  for (std::size_t i = 0; i < count; ++i) {
    const Companion& car = convoy_[random_.below(static_cast<std::uint32_t>(convoy_.size()))];
    const double along = size * random_.uniform(-0.5, 0.5);
    const Vector3 local = place(car, along, size * random_.uniform(-0.2, 0.2));
    if (!in_view(local)) continue;
    echoes_.push_back(
        {local, view.to_local(axle_velocity + car.gain * road.col(0) - view.velocity)});
  }
}

// Flakes return only from nearby. They fall, and drift with a wind that has eddies.
void EchoSource::add_snow(const Viewpoint& view, std::size_t count) {
  constexpr double kReach = 0.15;  // of the radar's range
  constexpr double kEddies = 0.4;  // m/s
  const Vector3 wind(3, 2, -1);    // m/s
  for (std::size_t i = 0; i < count; ++i) {
    const Vector3 local = kReach * local_position(view, random_place(view));
    const Vector3 eddy{random_.normal(), random_.normal(), random_.normal()};
    if (in_view(local))
      echoes_.push_back({local, view.to_local(wind + kEddies * eddy - view.velocity)});
  }
}

// The wave goes by the rail on its way out, on its way back, or on both. Range and Doppler are the
// means of the two ways, and the direction is that of the way back.
void EchoSource::add_ghosts(const Viewpoint& view) {
  const Vector3 outward(std::sin(view.heading), -std::cos(view.heading), 0);
  const double distance = lining_.rail - outward.dot(view.position - view.axle);
  const Vector3 normal = view.to_local(outward);
  const double closing = outward.dot(view.velocity);
  for (std::size_t i = 0, count = echoes_.size(); i < count; ++i) {
    const Echo direct = echoes_[i];
    const double gap = distance - normal.dot(direct.position);
    if (distance <= 0 || gap <= 0 || random_.uniform() >= lining_.ghost_share) continue;
    const Echo image{direct.position + 2 * gap * normal,
                     direct.velocity - 2 * (normal.dot(direct.velocity) + closing) * normal};
    const std::uint32_t path = random_.below(3);
    const Echo& out = path == 0 ? direct : image;
    const Echo& back = path == 1 ? direct : image;
    const double range = (out.position.norm() + back.position.norm()) / 2;
    const double doppler = (out.velocity.dot(out.position.normalized()) +
                            back.velocity.dot(back.position.normalized())) /
                           2;
    const Vector3 direction = back.position.normalized();
    if (in_view(range * direction)) echoes_.push_back({range * direction, doppler * direction});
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
  const double density = target_density(radar_, outlier_share_);
  nearby_ = targets_near(world_seed_, density, view.position, radar_.max_range + margin);
  for (Vector3& target : nearby_) target.z() += terrain_.height(target.head<2>());
  nearby_centre_ = view.position;
}

// It drives along the road, with the platform or against it.
EchoSource::Vehicle EchoSource::new_vehicle(const Viewpoint& view) {
  const double direction = random_.uniform() < 0.5 ? 1 : -1;
  const double speed = direction * traffic_speed_ * random_.uniform(0.4, 1.4);
  const double heading = view.heading + random_.uniform(-0.1, 0.1);
  const Vector3 velocity = speed * Vector3{std::cos(heading), std::sin(heading), 0};
  Vector3 place = random_place(view);
  place.z() = terrain_.height(place.head<2>()) + 1;
  return {place - view.time * velocity, velocity, view.time + random_.uniform(3, 10)};
}

// In the world, and in view unless the radar is steeply tilted.
Vector3 EchoSource::random_place(const Viewpoint& view) {
  const double azimuth = radar_.field_of_view * random_.uniform(-0.5, 0.5);
  const double range = random_.uniform(kMinRange, radar_.max_range);
  Vector3 place =
      view.position + view.orientation * (range * Vector3{std::cos(azimuth), std::sin(azimuth), 0});
  place.z() = terrain_.height(place.head<2>()) + random_.uniform(0, kTallestTarget);
  return place;
}

std::size_t EchoSource::round_randomly(double count) {
  const double whole = std::floor(count);
  return static_cast<std::size_t>(whole) + (random_.uniform() < count - whole ? 1 : 0);
}

Vector3 EchoSource::local_position(const Viewpoint& view, const Vector3& target) const {
  Vector3 offset = target - view.position;
  if (radar_.elevation) return view.to_local(offset);
  offset -= view.up.dot(offset) * view.up;
  if (radar_.errors.target_height > 0) {
    // Heights are spread evenly from the ground to the tallest reflector's.
    const double share = (target.z() - terrain_.height(target.head<2>())) / kTallestTarget;
    offset += radar_.errors.target_height * std::sqrt(12.0) * (share - 0.5) * view.up;
  }
  return view.to_local(offset);
}

bool EchoSource::in_view(const Vector3& local) const {
  const double planar_range = local.head<2>().norm();
  return local.x() >= cos_half_view_ * planar_range && planar_range >= kMinRange &&
         local.squaredNorm() <= square(radar_.max_range);
}

}  // namespace radarcal::sim
