// Scans of random targets, made from the Doppler equation alone.
#pragma once

#include <cmath>

#include "radarcal/types.hpp"
#include "support/random.hpp"

namespace radarcal::testing {

struct Scene {
  double vx = 8;
  double vy = -3;
  double vz = 0;
  int stationary = 70;  ///< these come first in the scan
  int clutter = 30;
  double bearing = 0;  ///< rad: the middle of the stationary targets
  double half_view = 1;
  double elevation = 0;
  double half_height = 0;  ///< rad
  double doppler_noise = 0.04;
  double azimuth_noise = radians(0.5);
  double elevation_noise = 0;
  double doppler_step = 0;

  Scene exact() const {
    Scene scene = *this;
    scene.doppler_noise = scene.azimuth_noise = scene.elevation_noise = 0;
    return scene;
  }
};

/// Adds one target whose Doppler is `offset` from that of a stationary one.
inline void add_target(const Scene& scene, double azimuth, double offset, Random& random,
                       Scan& scan) {
  double elevation = scene.elevation + scene.half_height * random.uniform(-1, 1);
  double doppler =
      offset + scene.doppler_noise * random.normal() - scene.vz * std::sin(elevation) -
      std::cos(elevation) * (scene.vx * std::cos(azimuth) + scene.vy * std::sin(azimuth));
  if (scene.doppler_step > 0) {
    doppler = scene.doppler_step * std::round(doppler / scene.doppler_step);
  }
  azimuth += scene.azimuth_noise * random.normal();
  elevation += scene.elevation_noise * random.normal();
  const double range = random.uniform(3, 80);
  scan.x.push_back(static_cast<float>(range * std::cos(elevation) * std::cos(azimuth)));
  scan.y.push_back(static_cast<float>(range * std::cos(elevation) * std::sin(azimuth)));
  scan.z.push_back(static_cast<float>(range * std::sin(elevation)));
  scan.doppler.push_back(static_cast<float>(doppler));
}

inline void add_scene(const Scene& scene, Random& random, Scan& scan) {
  for (int i = 0; i < scene.stationary; ++i) {
    add_target(scene, scene.bearing + scene.half_view * random.uniform(-1, 1), 0, random, scan);
  }
  for (int i = 0; i < scene.clutter; ++i) {
    const double azimuth = random.uniform(-1, 1);
    add_target(scene, azimuth, random.uniform(-10, 10), random, scan);
  }
}

inline Scan make_scan(const Scene& scene, Random& random, double time = 0) {
  Scan scan{.time = time};
  add_scene(scene, random, scan);
  return scan;
}

/// m/s, in the plane.
inline double error_of(const EgoVelocity& velocity, const Scene& scene) {
  return std::hypot(velocity.vx - scene.vx, velocity.vy - scene.vy);
}

/// The normalised squared error. Its mean is two where the covariance is right.
inline double nees_of(const EgoVelocity& velocity, const Scene& scene) {
  const double x = velocity.vx - scene.vx;
  const double y = velocity.vy - scene.vy;
  return (x * x * velocity.cov_yy - 2 * x * y * velocity.cov_xy + y * y * velocity.cov_xx) /
         (velocity.cov_xx * velocity.cov_yy - velocity.cov_xy * velocity.cov_xy);
}

}  // namespace radarcal::testing
