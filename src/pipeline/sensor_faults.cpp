#include "pipeline/sensor_faults.hpp"

#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

double usual_size(const Series& series, double share) {
  std::vector<double> sizes;
  for (std::size_t i = 0; i < series.samples().size();
       i += stride_for_median(series.samples().size()))
    sizes.push_back(series.samples()[i].value.norm());
  return quantile(std::move(sizes), share);
}

void add_unit_faults(const ImuSignals& imu, std::size_t d, std::vector<Omission>& omissions) {
  constexpr double kGravity = 9.81;      // m/s^2
  constexpr double kFastestTurning = 6;  // rad/s: nothing that carries a radar keeps this up
  const double force = usual_size(imu.accelerometer, 0.5);
  if (force < kGravity / 2 || force > 2 * kGravity)
    omissions.push_back(
        {kImu, FitIssue{FitCode::force_not_in_si, {}, {}, force, d, kImu}, d, true});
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
      if (aid == kImu && !drives[d].imu.gyro.empty()) add_unit_faults(drives[d].imu, d, omissions);
      const auto is_its = [&](const HandEyeGuess& one) { return one.aid == aid && one.drive == d; };
      if (omissions.size() > before || !has_radars || std::ranges::any_of(guesses, is_its))
        continue;
      const FitCode code =
          drives[d].of(turning_of(aid)).empty() ? FitCode::aid_too_sparse : FitCode::aid_too_short;
      omissions.push_back({aid, FitIssue{code, {}, {}, 0, d, aid}, d, true});
    }
  }
  for (const HandEyeGuess& guess : guesses) {
    const AidMatch& match = guess.match;
    if (omissions.empty() &&
        kClearlyBetter * match.mirrored_miss < std::min(match.best.miss, match.variation)) {
      omissions.push_back(
          {Sensor::radar(guess.radar),
           FitIssue{FitCode::mirrored_against_aid, guess.radar, {}, 0, 0, guess.aid}});
    }
  }
  return omissions;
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
  // Either the gyro or every radar is mirrored, unless an aid sides with the radars.
  if (std::abs(gain + 1) < kLikeGain && !has_aid) return Omission{{}, FitIssue{FitCode::gyro_sign}};
  return fault(FitCode::gyro_gain, gain);
}

Omission without_yaw_rate(Sensor sensor, FitIssue reason, std::optional<std::size_t> drive) {
  if (sensor != kOdometry) reason = {FitCode::aid_unrelated, {}, {}, 0, drive.value_or(0), sensor};
  return {sensor, reason, drive};
}

}  // namespace radarcal
