#include "pipeline/align.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "assess/consistency.hpp"
#include "cues/conventions.hpp"
#include "cues/own_yaw_rate.hpp"
#include "cues/range_bias.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

struct TargetTurns {
  Series yaw_rate;
  std::vector<int> side;  // per radar: +1 with the majority, -1 mirrored, 0 where it does not show
};

RadarView view_of(const DriveSignals& drive, std::size_t radar) {
  return {&drive.tracks[radar]->targets, &drive.velocities[radar], drive.origin,
          drive.clocks.of_radar(radar)};
}

TargetTurns turns_of_targets(const DriveSignals& drive, int threads) {
  TargetTurns turns{{}, std::vector<int>(drive.velocities.size(), 0)};
  std::vector<RadarView> views;
  std::vector<std::size_t> radars;
  for (std::size_t radar = 0; radar < drive.velocities.size(); ++radar) {
    if (drive.velocities[radar].empty() || drive.tracks[radar]->targets.empty()) continue;
    views.push_back(view_of(drive, radar));
    radars.push_back(radar);
  }
  if (views.empty()) return turns;
  const CoarseTurns coarse = find_coarse_turns(views, threads);
  const std::vector<int> side = handedness(coarse.agreement);
  for (std::size_t i = 0; i < side.size(); ++i) turns.side[radars[i]] = side[i];
  if (std::ranges::count(side, -1) == 0) turns.yaw_rate = refine_yaw_rate(views, coarse, threads);
  return turns;
}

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
  if (std::abs(comparison->gain - 1) < 0.2) return std::nullopt;
  if (std::abs(comparison->gain + 1) < 0.2) return Omission{{}, FitIssue{FitCode::gyro_sign}};
  return Omission{kOdometry, FitIssue{.code = FitCode::gyro_gain, .amount = comparison->gain}, d};
}

void remove_doppler_lags(DriveSignals& drive, Alignment& alignment) {
  for (std::size_t radar = 0; radar < drive.velocities.size(); ++radar) {
    if (drive.velocities[radar].empty()) continue;
    const RadarView view = view_of(drive, radar);
    const std::optional<DopplerLag> lag =
        find_doppler_lag(*drive.tracks[radar], view, drive.of(kOwnYawRate));
    if (!lag) continue;
    LagCorrection correction = correct_doppler_lag(view, drive.of(kOwnYawRate), lag->seconds);
    // The lag differs from target to target, and one that is only suspected stays in.
    const double share = std::max(lag->clear ? 0.25 : 0.5, kLeastLag / std::abs(lag->seconds));
    alignment.position_doubt = std::max(alignment.position_doubt, share * correction.position);
    if (!lag->clear) continue;
    drive.velocities[radar] = std::move(correction.velocity);
    alignment.notes.remarks.emplace_back(ScanIssue{ScanCode::doppler_lag, radar, lag->seconds});
  }
}

}  // namespace

Alignment align(const Setup& setup, const Selection& selection) {
  Alignment alignment{selection.of(setup.drives), 0, std::vector<bool>(setup.names.size())};
  std::vector<double> sharing(setup.names.size(), 0);
  for (std::size_t d = 0; d < alignment.drives.size(); ++d) {
    DriveSignals& drive = alignment.drives[d];
    const RadarClocks radars = align_radar_clocks(drive, given_offsets(setup));
    drive.clocks = radars.clocks;
    std::ranges::transform(sharing, radars.sharing, sharing.begin(), std::plus());
    if (setup.options.paper) continue;
    if (!selection.leaves_out(kTargets, d)) {
      const TargetTurns turns = turns_of_targets(drive, setup.options.threads);
      if (std::vector<Omission> omissions = mirrored(turns.side); !omissions.empty()) {
        alignment.misfits = std::move(omissions);
        return alignment;
      }
      for (std::size_t radar = 0; radar < turns.side.size(); ++radar) {
        if (turns.side[radar] > 0) alignment.mirror_confirmed[radar] = true;
      }
      drive.aiding[kOwnYawRate] = turns.yaw_rate;
      drive.clocks.listed[kTargets] = Clock::with_offset(0, true);
      remove_doppler_lags(drive, alignment);
    }
    if (drive.of(kYawRate).empty()) continue;
    drive.clocks.listed[kOdometry] = align_odometry_clock(drive);
    if (const std::optional<Omission> omission = check_gyro(drive, d))
      alignment.misfits.push_back(*omission);
  }
  const std::size_t reference = setup.viewpoint.reference;
  alignment.anchor =
      setup.options.paper && has_signal(alignment.drives, Channel::radar(reference))
          ? reference
          : static_cast<std::size_t>(std::ranges::max_element(sharing) - sharing.begin());
  return alignment;
}

}  // namespace radarcal
