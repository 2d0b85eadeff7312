#include "pipeline/prepare/align.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "pipeline/prepare/convention_trials.hpp"
#include "pipeline/prepare/error_models.hpp"
#include "pipeline/prepare/levelling.hpp"
#include "pipeline/prepare/sensor_faults.hpp"
#include "pipeline/prepare/target_turns.hpp"
#include "start/aided.hpp"
#include "sync/trajectory.hpp"

namespace radarcal {
namespace {

// Whether the platform moves in space. A trajectory or an IMU decides that; without one, the
// radars' velocities do.
bool leaves_the_ground(const Signals& drives) {
  bool has_aid = false;
  for (const DriveSignals& drive : drives) {
    for (const Sensor aid : kAids) {
      if (drive.of(velocity_of(aid)).empty()) continue;
      if (moves_in_space(aid_motion(drive, aid))) return true;
      has_aid = true;
    }
  }
  return !has_aid && std::ranges::any_of(drives, [](const auto& drive) {
    return moves_in_space(drive.velocities);
  });
}

// The drive with its known jumps and drifts as its clocks, and its velocities stamped by those.
DriveSignals with_even_stamps(DriveSignals drive, std::size_t d, const Selection& selection) {
  for (const ClockFault& fault : selection.clock_faults) {
    if (fault.drive != d) continue;
    Clock& clock = drive.clocks.listed[Sensor::radar(fault.radar)];
    if (fault.stamp) {
      const double offset = clock.pieces.back().offset + fault.size;
      clock.pieces.push_back({clock.time_of(*fault.stamp) + fault.size / 2, offset});
    } else {
      clock.drift = fault.size;
      clock.drifts = true;
    }
  }
  for (const auto& [radar, clock] : drive.clocks.listed) {
    std::vector<Sample> samples = drive.velocities[radar.index].samples();
    for (Sample& sample : samples) sample.time = clock.time_of(sample.time);
    drive.velocities[radar.index] =
        series_of(std::move(samples), drive.has_elevation(radar.index) ? 3 : 2);
  }
  return drive;
}

// All radars and aids on the clocks of one graph a drive.
Alignment on_one_clock(Signals drives, const Setup& setup, const Selection& selection) {
  Alignment alignment{std::move(drives), 0, std::vector<bool>(setup.names.size())};
  std::vector<double> sharing(setup.names.size(), 0);
  for (std::size_t d = 0; d < alignment.drives.size(); ++d) {
    const DriveSignals even = with_even_stamps(alignment.drives[d], d, selection);
    std::vector<ClockEdge> edges;
    for (const HandEyeGuess& guess : guess_hand_eye(even, d))
      edges.push_back(alignment.guesses.emplace_back(guess).clock_edge());
    AlignedClocks found = align_clocks(even, given_offsets(setup), std::move(edges));
    for (auto [radar, clock] : even.clocks.listed) {
      Clock& of_even = found.clocks.listed[radar];
      for (Clock::Piece& piece : clock.pieces)
        piece = {piece.from + of_even.offset_at(0), piece.offset + of_even.offset_at(0)};
      clock.estimated = of_even.estimated;
      of_even = clock;
    }
    alignment.drives[d].clocks = found.clocks;
    std::ranges::transform(sharing, found.sharing, sharing.begin(), std::plus());
  }
  const HandEyeGuesses& guesses = alignment.guesses =
      with_upright_assumed(alignment.guesses, alignment.drives);
  const auto worth = [&](std::size_t radar) {
    return std::tuple(best_guess(guesses, leading_aid(guesses), radar) != nullptr, sharing[radar],
                      setup.names[radar]);
  };
  for (std::size_t radar = 0; radar < sharing.size(); ++radar) {
    if (worth(radar) > worth(alignment.anchor)) alignment.anchor = radar;
  }
  return alignment;
}

// By the IMU, which knows where up is, or else by the poses.
std::vector<std::size_t> upside_down_radars(const Alignment& alignment) {
  std::vector<std::size_t> radars;
  const Sensor aid = best_guess(alignment.guesses, kImu) != nullptr ? kImu : kPoses;
  const Vector3 up = up_of(aid, alignment.drives, alignment.guesses);
  for (std::size_t radar = 0; radar < alignment.mirror_confirmed.size(); ++radar) {
    const HandEyeGuess* guess = best_guess(alignment.guesses, aid, radar);
    if (guess != nullptr && up.dot(guess->way_up.placement.rotation.col(2)) < -std::sqrt(0.5))
      radars.push_back(radar);
  }
  return radars;
}

// Returns the poses whose heading is a quarter turn off, and notes those for which it may be.
std::vector<Omission> test_headings(Alignment& alignment, const Setup& setup) {
  std::vector<Omission> omissions;
  for (std::size_t d = 0; d < alignment.drives.size(); ++d) {
    const auto issue = quarter_turn_issue(setup, alignment.drives[d], alignment.guesses, d);
    if (!issue) continue;
    if (issue->code == FitCode::aid_unrelated) {
      omissions.push_back({kPoses, *issue, d, true});
    } else {
      alignment.sideways_poses.push_back(*issue);
    }
  }
  return omissions;
}

// Fits the aids' signals to what the guesses found.
void adopt_guesses(Alignment& alignment, const Setup& setup) {
  const HandEyeGuesses& guesses = alignment.guesses;
  for (const HandEyeGuess& guess : guesses) {
    if (guess.way_up.evidence != WayUpEvidence::assumed)
      alignment.mirror_confirmed[guess.radar] = true;
    alignment.level = alignment.level && (has_elevation(alignment.drives, guess.radar) ||
                                          is_held_level(alignment.drives, guesses, guess.radar));
  }
  for (const Sensor aid : kAids) {
    const HandEyeGuess* best = best_guess(guesses, aid);
    if (best == nullptr) continue;
    // Off the ground a yaw rate serves only to show a Doppler's lag, about the radar's own z.
    const Vector3 up = alignment.level ? up_of(aid, alignment.drives, guesses)
                                       : Vector3(best->way_up.placement.rotation.col(2));
    for (DriveSignals& drive : alignment.drives) {
      if (drive.of(velocity_of(aid)).empty()) continue;
      drive.aiding[yaw_rate_of(aid)] = yaw_rate_about(drive.of(turning_of(aid)), up);
    }
  }
  for (std::size_t d = 0; d < alignment.drives.size(); ++d) {
    DriveSignals& drive = alignment.drives[d];
    const bool has_imu = !drive.of(velocity_of(kImu)).empty();
    if (has_imu) drive = with_stretches_in_motion(std::move(drive), setup.most_stretches());
    const HandEyeGuess* of_poses = best_guess_in(guesses, kPoses, d);
    if (of_poses == nullptr) continue;
    drive.pose_unit = of_poses->way_up.placement.scale;
    // With an IMU, the poses' unobserved axes get a large variance, so that its gyro decides the
    // tilting.
    constexpr double kKnownRate = 1e-8;  // (rad/s)^2
    drive.aiding[turning_of(kPoses)] =
        about_shown_axes(drive.of(turning_of(kPoses)), has_imu ? 1e-3 : kKnownRate);
  }
}

std::vector<Omission> mirrored_by_targets(const std::vector<int>& side) {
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

// The radars' own yaw rate in two steps, with the radars' error models between them.
std::optional<Selection> add_own_yaw_rate(Alignment& alignment, const Setup& setup,
                                          const Screening& screening, const Selection& selection) {
  Signals& drives = alignment.drives;
  std::vector<RoughTurns> turns(drives.size());
  alignment.yaw_rate_by_radar.resize(drives.size());
  for (std::size_t d = 0; d < drives.size() && alignment.level; ++d) {
    if (selection.leaves_out(kTargets, d)) continue;
    turns[d] = rough_turns(drives[d], setup.options.threads);
    if (const std::vector<Omission> mirrored = mirrored_by_targets(turns[d].side);
        !mirrored.empty())
      return without_mirrored(setup, drives, selection, mirrored);
    for (std::size_t radar = 0; radar < turns[d].side.size(); ++radar) {
      if (turns[d].side[radar] > 0) alignment.mirror_confirmed[radar] = true;
    }
    std::vector<Series>& by_radar = alignment.yaw_rate_by_radar[d];
    by_radar.resize(setup.names.size());
    for (std::size_t i = 0; i < turns[d].radars.size(); ++i)
      by_radar[turns[d].radars[i]] = turns[d].coarse.by_radar[i];
    drives[d].aiding[kOwnYawRate] = turns[d].yaw_rate;
    drives[d].clocks.listed[kTargets] = Clock::with_offset(0, true);
  }
  drives = with_error_models(std::move(drives), setup, screening, alignment.level);
  for (std::size_t d = 0; d < drives.size(); ++d)
    drives[d].aiding[kOwnYawRate] = fine_yaw_rate(drives[d], d, turns[d], setup.options.threads);
  return std::nullopt;
}

// Joins the sensors that have only a yaw rate, and returns those that do not belong.
std::vector<Omission> join_gyros(Signals& drives, const Setup& setup) {
  std::vector<Omission> misfits;
  for (std::size_t d = 0; d < drives.size(); ++d) {
    DriveSignals& drive = drives[d];
    for (const Sensor sensor : {kOdometry, kPoses, kImu}) {
      if (drive.of(yaw_rate_of(sensor)).empty() || drive.clocks.listed.contains(sensor)) continue;
      drive.clocks.listed[sensor] = align_yaw_rate_clock(drive, sensor);
      // A trajectory in space does not say which way is up, but the detections do.
      const auto gain = compare_gyro(drive, yaw_rate_of(sensor), kOwnYawRate);
      if (sensor == kPoses && !is_planar(setup.recording.drives[d].poses) && gain && gain->gain < 0)
        drive.aiding[yaw_rate_of(sensor)] =
            yaw_rate_about(drive.of(yaw_rate_of(sensor)), {-1, 0, 0});
      if (const std::optional<Omission> misfit = gyro_fault(drive, d, sensor))
        misfits.push_back(*misfit);
    }
  }
  return misfits;
}

}  // namespace

Alignment align_radars(const Setup& setup, const Selection& selection) {
  Signals drives = selection.of(setup.drives);
  for (DriveSignals& drive : drives) {
    for (const Sensor aid : kAids) drive.aiding.erase(velocity_of(aid));
  }
  return on_one_clock(std::move(drives), setup, selection);
}

Alignment align(const Setup& setup, const Screening& screening, const Selection& selection) {
  Signals drives = selection.of(setup.drives);
  const bool on_ground = !leaves_the_ground(drives);
  if (on_ground) drives = levelled(std::move(drives), selection.rolled_over);
  Alignment alignment = on_one_clock(std::move(drives), setup, selection);
  alignment.level = on_ground;
  const auto must_retry = [&](const std::vector<Omission>& misfits) {
    if (!misfits.empty()) alignment.retry = selection.with(misfits);
    return !misfits.empty();
  };

  if (must_retry(aid_faults(setup, selection, alignment.drives, alignment.guesses)) ||
      must_retry(test_headings(alignment, setup)))
    return alignment;
  if (alignment.guesses.empty()) {
    const bool has_radars = std::ranges::any_of(alignment.drives, [](const DriveSignals& drive) {
      return !std::ranges::all_of(drive.velocities, &Series::empty);
    });
    if (!on_ground && has_radars && must_retry({{Sensor{}, FitIssue{FitCode::needs_aid}}}))
      return alignment;
  } else {
    if (on_ground) alignment.retry = selection.with_rolled_over(upside_down_radars(alignment));
    if (alignment.retry) return alignment;
    adopt_guesses(alignment, setup);
  }
  alignment.retry = add_own_yaw_rate(alignment, setup, screening, selection);
  if (!alignment.retry) must_retry(join_gyros(alignment.drives, setup));
  return alignment;
}

Selection without_mirrored(const Setup& setup, const Signals& drives, const Selection& selection,
                           const std::vector<Omission>& omissions) {
  // A mirrored azimuth neither puts the detections below a radar nor lays it on its side, so those
  // are rolled over instead.
  std::vector<std::size_t> inverted;
  std::vector<std::size_t> sideways;
  for (const Omission& one : omissions) {
    if (has_targets_below(drives, one.sensor.index)) inverted.push_back(one.sensor.index);
    if (lies_on_its_side(setup.drives, drives, one.sensor.index))
      sideways.push_back(one.sensor.index);
  }
  return selection.with_rolled_over(inverted.empty() ? sideways : inverted)
      .value_or(selection.with(omissions));
}

}  // namespace radarcal
