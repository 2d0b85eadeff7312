#include "pipeline/levelling.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "ego/covariance.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

// A tilt this small changes a yaw rate by a part in ten thousand.
constexpr double kLevelEnough = radians(0.8);

void rotate(const Matrix3& rotation, Scan& scan) {
  scan.z.resize(scan.x.size());
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const Eigen::Vector3f point =
        (rotation * Vector3(scan.x[i], scan.y[i], scan.z[i])).cast<float>();
    scan.x[i] = point.x();
    scan.y[i] = point.y();
    scan.z[i] = point.z();
  }
}

void level(const Vector3& up, Track& track) {
  RadarOptions& options = track.options;
  const Matrix3 before =
      rotation_from_rpy({options.roll.value_or(0), options.pitch.value_or(0), 0});
  const Vector3 own_up = before.transpose() * up;
  options.roll = std::atan2(own_up.y(), own_up.z());
  options.pitch = -std::asin(own_up.x());
  const Matrix3 change = rotation_from_rpy({*options.roll, *options.pitch, 0}) * before.transpose();
  for (EgoVelocity& one : track.velocities) {
    one = make_velocity(one.time, change * vector_of(one),
                        change * covariance_of(one) * change.transpose(), one.inliers);
  }
  for (Scan& scan : track.targets) rotate(change, scan);
  for (Scan& scan : track.samples) rotate(change, scan);
}

}  // namespace

TravelPlane plane_of_travel(const Signals& drives, std::size_t radar) {
  // Errors last for seconds, so a mean every two seconds holds what there is.
  constexpr double kSpacing = 2;
  std::vector<Reading> means;
  for (const DriveSignals& drive : drives) {
    if (!drive.has_elevation(radar)) continue;
    double next = -HUGE_VAL;
    for (const Sample& sample : drive.velocities[radar].samples()) {
      if (sample.time < next) continue;
      const std::optional<Reading> mean = drive.velocities[radar].read(sample.time, 2 * kWindow);
      if (!mean || mean->value.norm() < 4 * kLeastSpeed) continue;
      means.push_back(*mean);
      next = sample.time + kSpacing;
    }
  }
  if (means.size() < 3) return {};
  // vz = slopes . (vx, vy), by iteratively reweighted least squares.
  Vector2 slopes(0, 0);
  Matrix2 covariance;
  for (int round = 0; round < 8; ++round) {
    std::vector<double> misses;
    misses.reserve(means.size());
    for (const Reading& mean : means) misses.push_back(mean.value.z() - slopes.dot(mean.xy()));
    const double variance = square(robust_sigma(misses)) + 1e-12;
    Matrix2 information = Matrix2::Identity() / square(kTiltSigma);
    Vector2 pull(0, 0);
    for (std::size_t i = 0; i < means.size(); ++i) {
      const double weight = 1 / (variance + square(misses[i] / 3));
      information += weight * means[i].xy() * means[i].xy().transpose();
      pull += weight * means[i].value.z() * means[i].xy();
    }
    covariance = information.inverse();
    slopes = covariance * pull;
  }
  return {Vector3(-slopes.x(), -slopes.y(), 1).normalized(), std::sqrt(covariance.trace())};
}

std::optional<Recording> levelled(const Recording& recording, const Signals& drives) {
  std::optional<Recording> copy;
  for (std::size_t radar = 0; radar < drives.front().tracks.size(); ++radar) {
    const Vector3 up = plane_of_travel(drives, radar).up;
    if (up.z() > std::cos(kLevelEnough)) continue;
    if (!copy) copy = recording;
    for (std::size_t d = 0; d < drives.size(); ++d) {
      if (!drives[d].has_elevation(radar)) continue;
      level(up,
            copy->drives[d].radars[drives[d].tracks[radar] - recording.drives[d].radars.data()]);
    }
  }
  return copy;
}

}  // namespace radarcal
