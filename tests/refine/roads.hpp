// Straight roads for the refinement, and its errors against the truth.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/simulate.hpp"
#include "support/random.hpp"

namespace radarcal::testing {

inline SimulateOptions straight_road(std::uint64_t seed, double duration = 30) {
  SimulateOptions options;
  options.radars = car_rig();
  options.trajectory = Trajectory::straight;
  options.duration = duration;
  options.seed = seed;
  return options;
}

/// Adds rows of parked cars, 4.5 m long, to a straight road. A radar sees the near side's
/// corner that faces it, so radars that look opposite ways see different ones.
inline Recording among_parked_cars(const SimulateOptions& options) {
  constexpr double kLength = 4.5;
  std::vector<TrackBuilder> builders;
  for (const SimulatedRadar& radar : options.radars) builders.emplace_back(radar.mount.name);
  Random noise(derive_seed(options.seed, "cars"));
  std::optional<Pose> start;
  simulate(options, [&](SimulatedScan one) {
    using Point = std::complex<double>;
    const Pose& pose = one.motion.pose;
    if (!start) start = pose;
    const Mount& mount = options.radars[one.radar].mount;
    const Point to_road = std::polar(1.0, -start->yaw);
    const Point radar = to_road * (Point(pose.x - start->x, pose.y - start->y) +
                                   std::polar(1.0, pose.yaw) * Point(mount.x, mount.y));
    for (auto slot = std::lround(radar.real() / 7) - 5, end = slot + 11; slot < end; ++slot) {
      for (const double side : {-1, 1}) {
        Random car(
            derive_seed(options.seed, static_cast<std::uint64_t>(2 * (slot + 1000) + (side > 0))));
        const Point middle(7 * static_cast<double>(slot) + car.uniform(-1, 1),
                           side * car.uniform(3, 3.5));
        const Point corner = middle + std::copysign(kLength / 2, radar.real() - middle.real());
        const Point seen = (corner - radar) * std::polar(1.0, start->yaw - pose.yaw - mount.yaw);
        if (car.uniform() < 0.3 || std::abs(std::arg(seen)) > 1) continue;
        const Point measured = std::polar(std::abs(seen) + 0.05 * noise.normal(),
                                          std::arg(seen) + 0.009 * noise.normal());
        const Point closing =
            Point(one.true_velocity.vx, one.true_velocity.vy) / (seen / std::abs(seen));
        one.scan.x.push_back(static_cast<float>(measured.real()));
        one.scan.y.push_back(static_cast<float>(measured.imag()));
        one.scan.doppler.push_back(static_cast<float>(0.04 * noise.normal() - closing.real()));
      }
    }
    builders[one.radar].add(one.scan);
  });
  Recording recording{{Drive{}}};
  for (TrackBuilder& builder : builders) recording.drives[0].radars.push_back(builder.finish());
  return recording;
}

inline std::vector<Mount> true_mounts(const SimulateOptions& options) {
  std::vector<Mount> mounts;
  mounts.reserve(options.radars.size());
  for (const SimulatedRadar& radar : options.radars) mounts.push_back(radar.mount);
  return mounts;
}

/// Both are not a number for an empty quantity.
struct Miss {
  double error = NAN;
  double half_width = NAN;

  Miss(const Quantity& quantity, double truth) {
    if (!quantity) return;
    error = std::abs(quantity->value - truth);
    half_width = (quantity->high - quantity->low) / 2;
  }
  bool is_empty() const { return std::isnan(error); }
};

/// Of one radar from the reference, in m.
struct Misses {
  Miss along;
  Miss across;
  Miss x;
  Miss y;
  Miss z;
};

/// For every radar but the reference. `truth` is in the vehicle's frame, and `calibration` in the
/// reference's.
inline std::vector<Misses> misses_of(const Calibration& calibration,
                                     const std::vector<Mount>& truth) {
  const Mount reference = *std::ranges::find(truth, calibration.reference, &Mount::name);
  std::vector<Misses> misses;
  for (const RadarCalibration& radar : calibration.radars) {
    if (radar.name == reference.name) continue;
    const Mount mount = *std::ranges::find(truth, radar.name, &Mount::name);
    const std::complex<double> apart(mount.x - reference.x, mount.y - reference.y);
    const std::complex<double> seen = apart * std::polar(1.0, -reference.yaw);
    misses.push_back({{radar.along_travel, apart.real()},
                      {radar.across_travel, apart.imag()},
                      {radar.x, seen.real()},
                      {radar.y, seen.imag()},
                      {radar.z, mount.z - reference.z}});
  }
  return misses;
}

}  // namespace radarcal::testing
