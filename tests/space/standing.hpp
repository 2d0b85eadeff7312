// The paper's second comparison, after Burnett et al.: a radar's points are aligned to a lidar's
// from a standing vehicle, by iterated closest points.
#pragma once

#include <algorithm>
#include <vector>

#include "space/rigs.hpp"

namespace radarcal::testing {

inline std::vector<Vector2> still_points(const SimulateOptions& scene) {
  std::vector<Vector2> points;
  simulate(scene, [&](const SimulatedScan& one) {
    for (std::size_t i = 0; i < one.scan.x.size(); ++i) {
      if (std::abs(one.scan.doppler[i]) <= 3 * scene.radars[0].noise.doppler)
        points.emplace_back(one.scan.x[i], one.scan.y[i]);
    }
  });
  return points;
}

/// The errors of yaw and of position, for the drive's first radar against its poses' sensor. The
/// lidar sees every target of the radar's, and about as many again.
inline Vector2 align_standing(SimulateOptions scene, double guess_yaw, double guess_shift) {
  scene.trajectory = Trajectory::standstill;
  scene.duration = 5;
  const Mount mount = scene.radars[0].mount;
  const std::vector<Vector2> radar = still_points(scene);
  scene.radars = {{.mount = *scene.poses->mount,
                   .field_of_view = 2 * kPi,
                   .max_range = 70,
                   .detections = 450,
                   .noise = SimulatedNoise::none()}};
  scene.radars[0].noise.range = 0.02;
  scene.duration = 0.3;
  scene.outlier_share = 0;
  const std::vector<Vector2> lidar = still_points(scene);

  const Eigen::Isometry3d truth =
      transform_of(scene.radars[0].mount).inverse() * transform_of(mount);
  const double true_yaw = rpy_of(truth.linear()).z();
  Random random(derive_seed(scene.seed, "guess"));
  double yaw = true_yaw + (random.uniform() < 0.5 ? guess_yaw : -guess_yaw);
  Vector2 shift = truth.translation().head<2>() +
                  Eigen::Rotation2Dd(random.uniform(-kPi, kPi)) * Vector2(guess_shift, 0);
  for (double gate = 4; gate > 0.5; gate *= 0.92) {
    const Matrix2 rotation = Eigen::Rotation2Dd(yaw).toRotationMatrix();
    Matrix3 normal = Matrix3::Zero();
    Vector3 pull = Vector3::Zero();
    for (const Vector2& point : radar) {
      const Vector2 arm = rotation * point;
      const Vector2 place = arm + shift;
      const Vector2 miss =
          std::ranges::min(lidar, {},
                           [&](const Vector2& one) { return (one - place).squaredNorm(); }) -
          place;
      if (miss.norm() > gate) continue;
      const auto jacobian =
          (Eigen::Matrix<double, 2, 3>() << 1, 0, -arm.y(), 0, 1, arm.x()).finished();
      normal += jacobian.transpose() * jacobian;
      pull += jacobian.transpose() * miss;
    }
    const Vector3 step = normal.inverse() * pull;
    shift += step.head<2>();
    yaw += step.z();
  }
  return {std::abs(wrap_angle(yaw - true_yaw)), (shift - truth.translation().head<2>()).norm()};
}

}  // namespace radarcal::testing
