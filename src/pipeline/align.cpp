#include "pipeline/align.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "assess/consistency.hpp"
#include "pipeline/error_models.hpp"
#include "pipeline/target_turns.hpp"
#include "support/angles.hpp"
#include "sync/clock_search.hpp"
#include "sync/trajectory.hpp"

namespace radarcal {
namespace {

std::vector<Omission> mirrored(const std::vector<int>& side) {
  std::vector<Omission> omissions;
  const bool tied = std::reduce(side.begin(), side.end()) == 0;
  for (std::size_t radar = 0; radar < side.size(); ++radar) {
    if (side[radar] == 0 || (side[radar] > 0 && !tied)) continue;
    omissions.push_back(
        {Sensor::radar(radar),
         FitIssue{tied ? FitCode::half_are_mirrored : FitCode::mirrored_by_targets, radar}});
  }
  return omissions;
}

// No platform corners at two g for long, but one whose gyro reads degrees seems to.
bool turns_impossibly_fast(const DriveSignals& drive) {
  constexpr double kLargestAcceleration = 20;  // m/s^2
  const auto radar = std::ranges::find(drive.velocities, false, &Series::empty);
  if (radar == drive.velocities.end()) return false;
  std::size_t count = 0;
  for (const Sample& sample : radar->samples()) {
    const std::optional<Reading> rate = drive.of(kYawRate).read(sample.time);
    count += rate && rate->value.norm() * sample.value.norm() > kLargestAcceleration ? 1 : 0;
  }
  return count * 50 > radar->samples().size();
}

std::optional<Omission> check_gyro(const DriveSignals& drive, std::size_t d) {
  if (turns_impossibly_fast(drive))
    return Omission{kOdometry, FitIssue{FitCode::gyro_too_large}, d};
  const std::optional<GyroComparison> comparison = compare_gyro(drive);
  if (!comparison) return std::nullopt;
  if (!comparison->related) return Omission{kOdometry, FitIssue{FitCode::gyro_unrelated}, d};
  constexpr double kLikeGain = 0.2;
  if (std::abs(comparison->gain - 1) < kLikeGain) return std::nullopt;
  if (std::abs(radians(comparison->gain) - 1) < kLikeGain)
    return Omission{kOdometry, FitIssue{FitCode::gyro_too_large}, d};
  if (std::abs(comparison->gain + 1) < kLikeGain) return Omission{{}, FitIssue{FitCode::gyro_sign}};
  return Omission{kOdometry, FitIssue{.code = FitCode::gyro_gain, .amount = comparison->gain}, d};
}

// A trajectory in space does not say which way is up, but the targets do.
Series turning_as_the_targets(const DriveSignals& drive) {
  const std::optional<GyroComparison> comparison = compare_gyro(drive);
  if (!comparison || comparison->gain > 0) return drive.of(kYawRate);
  std::vector<Sample> samples = drive.of(kYawRate).samples();
  for (Sample& sample : samples) sample.value = -sample.value;
  return Series(std::move(samples));
}

// The clocks are searched on stamps from which the known jumps and drifts have been taken out.
RadarClocks radar_clocks(DriveSignals drive, std::size_t d, const Setup& setup,
                         const Selection& selection) {
  std::map<std::size_t, Clock> uneven;
  for (const ClockFault& fault : selection.clock_faults) {
    if (fault.drive != d) continue;
    Clock& clock = uneven[fault.radar];
    if (fault.stamp) {
      const double offset = clock.pieces.back().offset + fault.size;
      clock.pieces.push_back({clock.time_of(*fault.stamp) + fault.size / 2, offset});
    } else {
      clock.drift = fault.size;
      clock.drifts = true;
    }
  }
  for (const auto& [radar, clock] : uneven) {
    std::vector<Sample> samples = drive.velocities[radar].samples();
    for (Sample& sample : samples) sample.time = clock.time_of(sample.time);
    drive.velocities[radar] = series_of(std::move(samples), 2);
  }
  RadarClocks found = align_radar_clocks(drive, given_offsets(setup));
  for (auto& [radar, clock] : uneven) {
    Clock& even = found.clocks.listed[Sensor::radar(radar)];
    for (Clock::Piece& piece : clock.pieces)
      piece = {piece.from + even.offset_at(0), piece.offset + even.offset_at(0)};
    clock.estimated = even.estimated;
    even = clock;
  }
  return found;
}

}  // namespace

Alignment align_radars(const Setup& setup, const Selection& selection) {
  Alignment alignment{selection.of(setup.drives), 0, std::vector<bool>(setup.names.size())};
  std::vector<double> sharing(setup.names.size(), 0);
  for (std::size_t d = 0; d < alignment.drives.size(); ++d) {
    const RadarClocks radars = radar_clocks(alignment.drives[d], d, setup, selection);
    alignment.drives[d].clocks = radars.clocks;
    std::ranges::transform(sharing, radars.sharing, sharing.begin(), std::plus());
  }
  alignment.anchor = static_cast<std::size_t>(std::ranges::max_element(sharing) - sharing.begin());
  return alignment;
}

Alignment align(const Setup& setup, const Screening& screening, const Selection& selection) {
  Alignment alignment = align_radars(setup, selection);
  Signals& drives = alignment.drives;
  std::vector<RoughTurns> turns(drives.size());
  for (std::size_t d = 0; d < drives.size(); ++d) {
    if (selection.leaves_out(kTargets, d)) continue;
    turns[d] = rough_turns(drives[d], setup.options.threads);
    alignment.misfits = mirrored(turns[d].side);
    if (!alignment.misfits.empty()) return alignment;
    for (std::size_t radar = 0; radar < turns[d].side.size(); ++radar) {
      if (turns[d].side[radar] > 0) alignment.mirror_confirmed[radar] = true;
    }
    drives[d].aiding[kOwnYawRate] = turns[d].yaw_rate;
    drives[d].clocks.listed[kTargets] = Clock::with_offset(0, true);
  }
  drives = with_error_models(std::move(drives), setup, screening);
  for (std::size_t d = 0; d < drives.size(); ++d) {
    DriveSignals& drive = drives[d];
    drive.aiding[kOwnYawRate] = fine_yaw_rate(drive, d, turns[d], setup.options.threads);
    if (drive.of(kYawRate).empty()) continue;
    drive.clocks.listed[kOdometry] = align_odometry_clock(drive);
    if (drive.yaw_rate_from_poses && !is_planar(setup.recording.drives[d].poses)) {
      drive.aiding[kYawRate] = turning_as_the_targets(drive);
    }
    if (const std::optional<Omission> omission = check_gyro(drive, d))
      alignment.misfits.push_back(*omission);
  }
  return alignment;
}

}  // namespace radarcal
