#include "sim/world.hpp"

#include <cmath>

#include "support/angles.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace radarcal::sim {
namespace {

constexpr double kCellSize = 20;  // m
constexpr double kWallShare = 0.5;

std::int64_t cell_index(double coordinate) {
  return static_cast<std::int64_t>(std::floor(coordinate / kCellSize));
}

// A cell has one wall, and poles. Each reflector is drawn alike, so any number can be taken.
void add_cell(Random random, const Vector3& corner, double density, std::vector<Vector3>& targets,
              Surroundings& surroundings) {
  const auto place = [&](double low, double high) -> Vector3 {
    return corner + kCellSize * Vector3{random.uniform(low, high), random.uniform(low, high), 0};
  };
  const Vector3 wall_centre = place(0.35, 0.65);
  const double wall_angle = random.uniform(0, kPi);
  const Vector3 half_wall =
      0.35 * kCellSize * Vector3{std::cos(wall_angle), std::sin(wall_angle), 0};
  surroundings.walls.push_back({wall_centre, half_wall});
  const int count = static_cast<int>(density * square(kCellSize) + random.uniform());
  for (int i = 0; i < count; ++i) {
    const bool on_wall = random.uniform() < kWallShare;
    Vector3 target =
        on_wall ? Vector3(wall_centre + random.uniform(-1, 1) * half_wall) : place(0, 1);
    target.z() = random.uniform(0, kTallestTarget);
    targets.push_back(target);
    if (!on_wall) surroundings.posts.push_back(target);
  }
}

std::vector<Vector3> add_cells(std::uint64_t seed, double density, const Vector3& centre,
                               double radius, Surroundings& surroundings) {
  std::vector<Vector3> targets;
  for (auto i = cell_index(centre.x() - radius); i <= cell_index(centre.x() + radius); ++i) {
    const std::uint64_t column_seed = derive_seed(seed, static_cast<std::uint64_t>(i));
    for (auto j = cell_index(centre.y() - radius); j <= cell_index(centre.y() + radius); ++j) {
      const Vector3 corner = kCellSize * Vector3{static_cast<double>(i), static_cast<double>(j), 0};
      add_cell(Random(derive_seed(column_seed, static_cast<std::uint64_t>(j))), corner, density,
               targets, surroundings);
    }
  }
  return targets;
}

}  // namespace

Terrain::Terrain(std::uint64_t seed, double slope) {
  if (slope == 0) return;
  constexpr int kWaves = 6;
  Random random(derive_seed(seed, "terrain"));
  for (int i = 0; i < kWaves; ++i) {
    const double direction = kPi * (i + random.uniform()) / kWaves;
    const double number = 2 * kPi / random.uniform(120, 400);
    waves_.push_back({number * Vector2(std::cos(direction), std::sin(direction)),
                      random.uniform(0, 2 * kPi), 2 * slope / (number * std::sqrt(kWaves))});
  }
}

double Terrain::height(const Vector2& place) const {
  double sum = 0;
  for (const Wave& wave : waves_)
    sum += wave.amplitude * std::sin(wave.number.dot(place) + wave.phase);
  return sum;
}

Vector2 Terrain::gradient(const Vector2& place) const {
  Vector2 sum = Vector2::Zero();
  for (const Wave& wave : waves_) {
    sum += wave.amplitude * std::cos(wave.number.dot(place) + wave.phase) * wave.number;
  }
  return sum;
}

std::vector<Vector3> targets_near(std::uint64_t seed, double density, const Vector3& centre,
                                  double radius) {
  Surroundings surroundings;
  std::vector<Vector3> targets = add_cells(seed, density, centre, radius, surroundings);
  std::erase_if(targets, [&](const Vector3& target) {
    return (target - centre).head<2>().squaredNorm() > square(radius);
  });
  return targets;
}

double target_density(const SimulatedRadar& radar, double outlier_share) {
  const double area = radar.field_of_view / 2 * square(radar.max_range);
  return radar.detections * (1 - outlier_share) / (kChanceSeen * area);
}

Surroundings surroundings_of(std::uint64_t seed, double density, const Vector3& centre,
                             double radius) {
  Surroundings surroundings;
  add_cells(seed, density, centre, radius, surroundings);
  return surroundings;
}

}  // namespace radarcal::sim
