#include "pipeline/prepare/levelling.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "ego/covariance.hpp"
#include "recording/columns.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/false_alarm.hpp"
#include "support/rotation_vector.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

// A tilt this small changes a yaw rate by a part in ten thousand.
constexpr double kLevelEnough = radians(0.8);

const double kOnItsSide = std::sqrt(0.5);  // the cosine of a tilt

void rotate(const Matrix3& rotation, Scan& scan) {
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const Eigen::Vector3f point = (rotation * position_of(scan, i)).cast<float>();
    scan.x[i] = point.x();
    scan.y[i] = point.y();
    if (!scan.z.empty()) scan.z[i] = point.z();
  }
}

Track with_up(const Vector3& up, Track track, bool has_elevation) {
  const Matrix3 before = levelling_of(track.options);
  const Vector3 own_up = before.transpose() * up;
  track.options.roll = std::atan2(own_up.y(), own_up.z());
  track.options.pitch = -std::asin(std::clamp(own_up.x(), -1.0, 1.0));
  Matrix3 change = levelling_of(track.options) * before.transpose();
  if (!has_elevation) change.row(2).setZero();
  for (EgoVelocity& one : track.velocities) {
    one =
        with_value(one, change * vector_of(one), change * covariance_of(one) * change.transpose());
  }
  for (Scan& scan : track.targets) rotate(change, scan);
  for (Scan& scan : track.samples) rotate(change, scan);
  return track;
}

// The normal of the two main directions of the velocities, if turns clearly show the second. Else
// the radar's z, since errors of elevation alone would pass for turns of a radar on its side.
Vector3 rough_normal(const std::vector<Reading>& means) {
  constexpr double kDriftShare = 0.01;  // of the speed
  Matrix3 power = Matrix3::Zero();
  for (const Reading& mean : means) power += mean.value * mean.value.transpose();
  const Eigensystem axes = eigensystem_of(power);
  const Vector3 across = axes.vectors.col(1);
  const auto swings = [&](const Reading& mean) {
    return square(across.dot(mean.value) / kFaultSigmas) >
           across.dot(mean.covariance * across) + square(kDriftShare) * mean.value.squaredNorm();
  };
  if (std::ranges::count_if(means, swings) < 2 || axes.values[1] < 4 * axes.values[0])
    return Vector3::UnitZ();
  return axes.vectors.col(0);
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
  const Matrix3 rough = rotation_between(rough_normal(means), Vector3::UnitZ());
  for (Reading& mean : means) mean.value = rough * mean.value;

  // vz = slopes . (vx, vy), by iteratively reweighted least squares.
  Vector2 slopes(0, 0);
  Matrix2 covariance;
  for (int round = 0; round < 8; ++round) {
    std::vector<double> misses;
    misses.reserve(means.size());
    for (const Reading& mean : means) misses.push_back(mean.value.z() - slopes.dot(mean.xy()));
    const double variance = square(robust_sigma(misses)) + 1e-12;
    Matrix2 information = Matrix2::Identity() / square(usual::kFreeTilt);
    Vector2 pull(0, 0);
    for (std::size_t i = 0; i < means.size(); ++i) {
      const double weight = 1 / (variance + square(misses[i] / 3));
      information += weight * means[i].xy() * means[i].xy().transpose();
      pull += weight * means[i].value.z() * means[i].xy();
    }
    covariance = information.inverse();
    slopes = covariance * pull;
  }
  const Vector3 up = rough.transpose() * Vector3(-slopes.x(), -slopes.y(), 1).normalized();
  return {up.z() < 0 ? Vector3(-up) : up, std::sqrt(covariance.trace())};
}

Signals levelled(Signals drives, const std::vector<std::size_t>& rolled_over) {
  for (std::size_t radar = 0; radar < drives.front().tracks.size(); ++radar) {
    Vector3 up = plane_of_travel(drives, radar).up;
    if (up.z() < kOnItsSide && has_targets_below(drives, radar, up)) up = -up;
    if (std::ranges::count(rolled_over, radar) > 0) up = -up;
    if (up.z() > std::cos(kLevelEnough)) continue;
    for (DriveSignals& drive : drives) {
      if (drive.velocities[radar].empty()) continue;
      const bool has_elevation = drive.has_elevation(radar);
      const Vector3 own_up = has_elevation ? up : Vector3(0, 0, up.z() < 0 ? -1 : 1);
      set_track(drive, radar, with_up(own_up, *drive.tracks[radar], has_elevation));
    }
  }
  return drives;
}

bool lies_on_its_side(const Signals& read, const Signals& level, std::size_t radar) {
  const Vector3 up = levelling_of(first_track(level, radar).options).row(2);
  return std::abs(levelling_of(first_track(read, radar).options).row(2).dot(up)) < kOnItsSide;
}

bool has_targets_below(const Signals& drives, std::size_t radar, const Vector3& up) {
  constexpr double kClearlyBelow = 0.25;  // of the RMS height
  double count = 0;
  double sum = 0;
  double power = 0;
  for (const DriveSignals& drive : drives) {
    if (!drive.has_elevation(radar)) continue;
    for (const Scan& scan : drive.tracks[radar]->targets) {
      for (std::size_t i = 0; i < scan.z.size(); ++i, ++count) {
        const double height = up.dot(Vector3(scan.x[i], scan.y[i], scan.z[i]));
        sum += height;
        power += square(height);
      }
    }
  }
  return sum < -kClearlyBelow * std::sqrt(power * count);
}

}  // namespace radarcal
