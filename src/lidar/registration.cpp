#include "lidar/registration.hpp"

#include <cmath>
#include <initializer_list>
#include <span>
#include <vector>

#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal::lidar {
namespace {

constexpr int kStepsPerWidth = 3;
constexpr double kStaleAfter = 0.1;  // voxels that a key may move before its plane is sought anew
// In matches: damping that keeps an unconstrained direction at the guess.
constexpr double kInertia = 0.1;

struct KeyMatch {
  Vector3 sought_at = Vector3::Constant(HUGE_VAL);
  std::optional<Plane> plane;
};

// `widths` are the loss's, in voxels. The keys are deskewed by the step from `before`, if any.
Registration fit_pose(const PlaneMap& map, std::span<const TimedPoint> keys, const Rigid& guess,
                      std::initializer_list<double> widths, const SweepState* before,
                      double seconds) {
  const double side = map.voxel_side();
  Registration fit{guess};
  std::vector<KeyMatch> matches(keys.size());
  Matrix3 normals = Matrix3::Zero();
  for (const double width : widths) {
    for (int step = 0; step < kStepsPerWidth; ++step) {
      Vector6 twist = Vector6::Zero();
      if (before != nullptr) twist = screw_between(before->pose, fit.pose) / seconds;
      Matrix6 hessian = kInertia * Matrix6::Identity();
      Vector6 gradient = kInertia * screw_between(guess, fit.pose);
      normals.setZero();
      for (std::size_t i = 0; i < keys.size(); ++i) {
        const Vector3 own = deskewed(keys[i], twist);
        const Vector3 place = fit.pose * own;
        KeyMatch& match = matches[i];
        if (step == 0 && !((place - match.sought_at).norm() < kStaleAfter * side))
          match = {place, map.plane_near(place.cast<float>())};
        if (!match.plane) continue;
        const double distance = match.plane->normal.dot(place - match.plane->centre);
        const double weight = 1 / square(1 + square(distance / (width * side)));
        const Vector3 normal = fit.pose.rotation.transpose() * match.plane->normal;
        const Vector6 slopes = (Vector6() << normal, own.cross(normal)).finished();
        // A late point moves further than the pose, since the twist follows that.
        const double lever = before != nullptr ? 1 + keys[i].delay / seconds : 1;
        hessian.noalias() += weight * lever * slopes * slopes.transpose();
        gradient += weight * distance * slopes;
        normals.noalias() += weight * normal * normal.transpose();
      }
      const Vector6 change = solve_symmetric(hessian, -gradient);
      if (!(change.norm() < 10 * side)) return {guess};
      fit.pose = fit.pose * motion_by(change);
    }
  }
  fit.pose.rotation = rotation_from_vector(rotation_vector_of(fit.pose.rotation));
  fit.matches = normals.trace();
  fit.weakest = eigensystem_of(normals).values[0];
  return fit;
}

}  // namespace

Registration register_next(const PlaneMap& map, const Sweep& sweep, const SweepState& before,
                           bool deskew) {
  const double seconds = sweep.time - before.time;
  return fit_pose(map, sweep.keys, before.pose * motion_by(before.twist * seconds),
                  {0.5, 0.2, 0.1, 0.05}, deskew ? &before : nullptr, seconds);
}

Rigid refitted(const PlaneMap& map, const Sweep& sweep, const Rigid& pose, const Vector6& twist) {
  std::vector<TimedPoint> keys;
  keys.reserve(sweep.keys.size());
  for (const TimedPoint& key : sweep.keys) keys.push_back({deskewed(key, twist).cast<float>()});
  return fit_pose(map, keys, pose, {0.05}, nullptr, 0).pose;
}

Registration register_second(const PlaneMap& first, const Sweep& sweep,
                             const std::vector<double>& distances) {
  Registration best;
  for (const double distance : distances) {
    // About a voxel apart.
    const int directions = 1 + static_cast<int>(2 * kPi * distance / first.voxel_side());
    for (int k = 0; k < directions; ++k) {
      const double angle = 2 * kPi * k / directions;
      const Rigid guess{.position = distance * Vector3(std::cos(angle), std::sin(angle), 0)};
      const Registration fit =
          fit_pose(first, sweep.keys, guess, {0.6, 0.4, 0.2, 0.1, 0.05}, nullptr, 0);
      if (fit.weakest > best.weakest) best = fit;
    }
  }
  return best;
}

}  // namespace radarcal::lidar
