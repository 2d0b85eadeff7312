#include "pipeline/prepare/sensor_faults.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/prepare/convention_trials.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// Under the instants' kernel, which takes out vibration.
double usual_size(const Series& series, double share) {
  std::vector<double> sizes;
  for (std::size_t i = 0; i < series.samples().size();
       i += stride_for_median(series.samples().size())) {
    const Sample& sample = series.samples()[i];
    sizes.push_back(series.read(sample.time, kWindow).value_or(Reading{sample.value}).value.norm());
  }
  return quantile(std::move(sizes), share);
}

void add_unit_faults(const Setup& setup, const DriveSignals& drive, std::size_t d,
                     std::vector<Omission>& omissions) {
  constexpr double kGravity = 9.81;      // m/s^2
  constexpr double kFastestTurning = 6;  // rad/s: nothing that carries a radar keeps this up
  const ImuSignals& imu = drive.imu;
  const double force = usual_size(imu.accelerometer, 0.5);
  if (force < 0.7 * kGravity || force > 2.5 * kGravity) {
    // Gravity in any unit is about as large all the time, and what is left without it is not.
    const bool is_steady = usual_size(imu.accelerometer, 0.1) > 0.7 * force;
    FitIssue issue{
        is_steady ? FitCode::force_not_in_si : FitCode::gravity_removed, {}, {}, force, d, kImu};
    if (is_steady) issue.conventions = conventions_that_fit(setup, drive, d, kImu);
    omissions.push_back({kImu, issue, d, true});
  }
  if (usual_size(imu.gyro, 0.9) > kFastestTurning)
    omissions.push_back({kImu, FitIssue{FitCode::rate_in_degrees, {}, {}, 0, d, kImu}, d});
}

// No platform corners at two g for long, but one whose gyro reads degrees seems to.
bool turns_impossibly_fast(const DriveSignals& drive, Channel gyro) {
  constexpr double kLargestAcceleration = 20;  // m/s^2
  const auto radar = std::ranges::find(drive.velocities, false, &Series::empty);
  if (radar == drive.velocities.end()) return false;
  std::size_t count = 0;
  for (const Sample& sample : radar->samples()) {
    const std::optional<Reading> rate = drive.of(gyro).read(sample.time);
    count += rate && rate->value.norm() * sample.value.norm() > kLargestAcceleration ? 1 : 0;
  }
  return count * 50 > radar->samples().size();
}

}  // namespace

std::vector<Omission> aid_faults(const Setup& setup, const Selection& selection,
                                 const Signals& drives, const HandEyeGuesses& guesses) {
  constexpr double kClearlyBetter = 10;
  std::vector<Omission> omissions;
  for (std::size_t d = 0; d < drives.size(); ++d) {
    const Drive& given = setup.recording.drives[d];
    const bool has_radars = !std::ranges::all_of(drives[d].velocities, &Series::empty);
    for (const Sensor aid : kAids) {
      if ((aid == kImu ? given.imu.empty() : given.poses.empty()) || selection.leaves_out(aid, d))
        continue;
      const std::size_t before = omissions.size();
      if (aid == kImu && !drives[d].imu.gyro.empty())
        add_unit_faults(setup, drives[d], d, omissions);
      const auto is_its = [&](const HandEyeGuess& one) { return one.aid == aid && one.drive == d; };
      if (omissions.size() > before || !has_radars || std::ranges::any_of(guesses, is_its))
        continue;
      const double gap = aid == kImu ? gap_that_prevents_reckoning(drives[d].imu) : 0;
      const FitCode code = drives[d].of(turning_of(aid)).empty() ? FitCode::aid_too_sparse
                           : gap > 0                             ? FitCode::imu_has_gaps
                                                                 : FitCode::aid_too_short;
      omissions.push_back({aid, FitIssue{code, {}, {}, gap, d, aid}, d, true});
    }
  }
  if (!omissions.empty()) return omissions;
  const auto is_mirrored = [](const HandEyeGuess& guess) {
    const AidMatch& match = guess.match;
    return kClearlyBetter * match.mirrored_miss < std::min(match.best.miss, match.variation);
  };
  const auto mirrored = std::ranges::find_if(guesses, is_mirrored);
  if (mirrored != guesses.end()) {
    FitIssue issue{
        FitCode::mirrored_against_aid, mirrored->radar, {}, 0, mirrored->drive, mirrored->aid};
    for (const HandEyeGuess& guess : guesses) {
      if (guess.aid == mirrored->aid && !is_mirrored(guess)) issue.other = guess.radar;
    }
    return {{Sensor::radar(mirrored->radar), issue}};
  }
  return {};
}

std::optional<Omission> gyro_fault(const DriveSignals& drive, std::size_t d, Sensor sensor) {
  constexpr double kLikeGain = 0.2;
  const Channel gyro = yaw_rate_of(sensor);
  const auto fault = [&](FitCode code, double amount = 0) {
    return without_yaw_rate(sensor, {.code = code, .amount = amount}, d);
  };
  if (turns_impossibly_fast(drive, gyro)) return fault(FitCode::gyro_too_large);
  std::optional<GyroComparison> comparison = compare_gyro(drive, gyro, kOwnYawRate);
  bool has_aid = false;
  for (const Sensor aid : kAids) {
    if (drive.of(velocity_of(aid)).empty()) continue;
    has_aid = true;
    if (!comparison) comparison = compare_gyro(drive, gyro, yaw_rate_of(aid));
  }
  if (!comparison) return std::nullopt;
  const double gain = comparison->gain;
  if (!comparison->related) return fault(FitCode::gyro_unrelated);
  if (std::abs(gain - 1) < kLikeGain) return std::nullopt;
  if (std::abs(radians(gain) - 1) < kLikeGain) return fault(FitCode::gyro_too_large);
  // Either the gyro or every radar is mirrored, unless a trajectory or an IMU agrees with the
  // radars.
  if (std::abs(gain + 1) < kLikeGain && !has_aid) return Omission{{}, FitIssue{FitCode::gyro_sign}};
  return fault(FitCode::gyro_gain, gain);
}

std::optional<ScanIssue> poor_view(const Signals& drives, std::size_t radar) {
  constexpr double kFewDetections = 5;  // a scan
  // The gate of a radar with Doppler in steps of 0.25 m/s and 2 degrees of noise in azimuth.
  // Clutter that drifts slowly passes for more noise than that.
  constexpr double kWidestGate = 0.3;  // m/s
  constexpr double kGatePerSpeed = 0.1;
  double scans = 1e-9;
  double detections = 0;
  double agreeing = 0;
  bool is_blurred = false;
  for (const DriveSignals& drive : drives) {
    const Track* track = drive.tracks[radar];
    if (track == nullptr || track->statistics.scans == 0) continue;
    const TrackStatistics& seen = track->statistics;
    scans += static_cast<double>(seen.scans);
    detections +=
        static_cast<double>(seen.detections - seen.body_detections - seen.repeated_detections);
    double speed = 0;
    for (const EgoVelocity& velocity : track->velocities) {
      agreeing += velocity.inliers;
      speed += std::hypot(velocity.vx, velocity.vy) / static_cast<double>(track->velocities.size());
    }
    is_blurred = is_blurred || (!track->options.ego.inlier_threshold &&
                                seen.inlier_threshold > kWidestGate + kGatePerSpeed * speed);
  }
  if (detections == 0) return std::nullopt;
  if (detections / scans < kFewDetections)
    return ScanIssue{ScanCode::sees_too_little, radar, detections / scans};
  if (2 * agreeing > detections && !is_blurred) return std::nullopt;
  return ScanIssue{ScanCode::mostly_clutter, radar};
}

Omission without_yaw_rate(Sensor sensor, FitIssue reason, std::optional<std::size_t> drive) {
  if (sensor != kOdometry) reason = {FitCode::aid_unrelated, {}, {}, 0, drive.value_or(0), sensor};
  return {sensor, reason, drive};
}

}  // namespace radarcal
