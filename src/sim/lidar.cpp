// A spinning lidar among the world's walls, and a post at each of the other reflectors.
#include <algorithm>
#include <cmath>
#include <vector>

#include "radarcal/simulate.hpp"
#include "sim/options.hpp"
#include "sim/platform.hpp"
#include "sim/world.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace sim {
namespace {

constexpr double kLidarRange = 70;    // m
constexpr double kPostRadius = 0.12;  // m
constexpr double kTunnelWidth = 10;   // m
constexpr int kSectors = 90;
// m by which the lidar may move in a turn and still find its obstacles in the sectors of the start.
constexpr double kSweepTravel = 3;

// Seen from above, a wall is a line and a post is a wall that faces the ray.
struct Obstacle {
  Vector2 centre;
  Vector2 half;  // zero for a post

  // Of the ray's parameter; infinite for a miss.
  double distance(const Vector3& from, const Vector3& ray) const {
    const Vector2 flat = ray.head<2>();
    const Vector2 offset = centre - from.head<2>();
    double along = HUGE_VAL;
    if (half.isZero(0)) {
      const double inside = square(kPostRadius) * flat.squaredNorm() - square(cross(flat, offset));
      if (inside > 0) along = (flat.dot(offset) - std::sqrt(inside)) / flat.squaredNorm();
    } else if (std::abs(cross(offset, flat)) < std::abs(cross(flat, half))) {
      along = cross(offset, half) / cross(flat, half);
    }
    return along > 0 && from.z() + along * ray.z() < kTallestTarget ? along : HUGE_VAL;
  }
};

int sector_of(double angle) { return static_cast<int>(std::floor(angle / (2 * kPi) * kSectors)); }

// What a ray in each level direction may hit.
class Sectors {
 public:
  Sectors(const std::vector<Obstacle>& obstacles, const Vector2& from) : lists_(kSectors) {
    for (const Obstacle& one : obstacles) {
      const Vector2 offset = one.centre - from;
      const double sine = (one.half.norm() + kSweepTravel) / offset.norm();
      const double spread = sine < 1 ? std::asin(sine) : kPi;
      const int first = sector_of(angle_of(offset) - spread);
      const int last = std::min(sector_of(angle_of(offset) + spread), first + kSectors - 1);
      for (int k = first; k <= last; ++k) lists_[(k + 2 * kSectors) % kSectors].push_back(one);
    }
  }

  double distance(const Vector3& from, const Vector3& ray) const {
    double nearest = ray.z() < 0 ? -from.z() / ray.z() : HUGE_VAL;
    for (const Obstacle& one : lists_[(sector_of(angle_of(ray.head<2>())) + kSectors) % kSectors])
      nearest = std::min(nearest, one.distance(from, ray));
    return nearest;
  }

 private:
  std::vector<std::vector<Obstacle>> lists_;
};

std::vector<Obstacle> obstacles_near(const SimulateOptions& options, const Vector3& place) {
  double density = 0;
  for (const SimulatedRadar& radar : options.radars)
    density = std::max(density, target_density(radar, options.outlier_share));
  const Surroundings near =
      surroundings_of(derive_seed(options.seed, "world"), density, place, kLidarRange);
  std::vector<Obstacle> obstacles;
  for (const Wall& wall : near.walls)
    obstacles.push_back({wall.centre.head<2>(), wall.half.head<2>()});
  for (const Vector3& target : near.posts) obstacles.push_back({target.head<2>(), Vector2::Zero()});
  return obstacles;
}

std::vector<Obstacle> tunnel_around(const Pose& pose) {
  const Vector2 ahead = unit_vector(pose.yaw);
  const Vector2 aside = kTunnelWidth / 2 * left_of(ahead);
  const Vector2 place(pose.x, pose.y);
  return {{place + aside, 2 * kLidarRange * ahead}, {place - aside, 2 * kLidarRange * ahead}};
}

Cloud take_sweep(const SimulateOptions& options, const SimulatedLidar& lidar, double start,
                 Platform& platform, Random& noise) {
  const double period = 1 / lidar.rate;
  const TrueMotion motion = platform.at(start);
  const Body first = body_at(motion, lidar.mount);
  const Body middle = body_at(platform.near(start + period / 2), lidar.mount);
  const bool in_tunnel = start >= lidar.tunnel_start && start < lidar.tunnel_end;
  const Sectors sectors(
      in_tunnel ? tunnel_around(motion.pose) : obstacles_near(options, first.position),
      first.position.head<2>());
  std::vector<Vector2> beams;
  beams.reserve(static_cast<std::size_t>(lidar.beams));
  for (int beam = 0; beam < lidar.beams; ++beam)
    beams.push_back(
        unit_vector(std::lerp(lidar.lowest, lidar.highest, beam / (lidar.beams - 1.0))));
  Cloud cloud{options.start_time + start - lidar.time_offset};
  for (int column = 0; column < lidar.columns; ++column) {
    const double share = (column + 0.5) / lidar.columns;
    const Body body = body_at(platform.near(start + share * period), lidar.mount);
    // Clockwise from behind, as most turn.
    const Vector2 azimuth = unit_vector(kPi - 2 * kPi * share);
    for (const Vector2& beam : beams) {
      const Vector3 ray(beam.x() * azimuth.x(), beam.x() * azimuth.y(), beam.y());
      const double range = sectors.distance(body.position, body.orientation * ray);
      if (!(range > 0 && range < kLidarRange)) continue;
      Vector3 point = (range + lidar.range_noise * noise.normal()) * ray;
      if (lidar.deskewed)
        point = middle.orientation.transpose() *
                (body.orientation * point + body.position - middle.position);
      cloud.x.push_back(static_cast<float>(point.x()));
      cloud.y.push_back(static_cast<float>(point.y()));
      cloud.z.push_back(static_cast<float>(point.z()));
      if (lidar.point_times) cloud.delay.push_back(static_cast<float>(share * period));
    }
  }
  return cloud;
}

}  // namespace
}  // namespace sim

void simulate_lidar(const SimulateOptions& options,
                    const std::function<void(const Cloud&)>& on_cloud) {
  sim::validate(options);
  if (!options.lidar) return;
  sim::Platform platform(options);
  Random noise(derive_seed(options.seed, "lidar"));
  for (double turn = 0; (turn + 1) / options.lidar->rate <= options.duration; ++turn)
    on_cloud(sim::take_sweep(options, *options.lidar, turn / options.lidar->rate, platform, noise));
}

}  // namespace radarcal
