// Everything that is checked and prepared before a rig is fitted.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "assess/consistency.hpp"
#include "cues/conventions.hpp"
#include "cues/own_yaw_rate.hpp"
#include "pipeline/derived_doppler.hpp"
#include "pipeline/job.hpp"
#include "support/angles.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

struct Screening {
  ConventionCheck doppler;
  std::optional<Estimate> elevation;
};

std::optional<Finding> tilt_fault(const Track& track, const std::optional<Estimate>& elevation) {
  constexpr double kLargestElevation = radians(5);
  // A half turn of roll says that it is upside down, and nothing of its tilt.
  const bool tilt_given = track.options.pitch.value_or(0) != 0 ||
                          std::abs(std::sin(track.options.roll.value_or(0))) > 1e-6;
  if (!elevation || elevation->low * elevation->high < 0 ||
      std::abs(elevation->value) < (tilt_given ? 2 : 1) * kLargestElevation) {
    return std::nullopt;
  }
  return Finding{
      "tilted", track.name,
      track.name + " is tilted: it travels " + decimal(std::abs(degrees(elevation->value)), 1) +
          (elevation->value > 0 ? "° above" : "° below") +
          " its horizon, which would bend its yaw. " + (tilt_given ? "Correct" : "Give") +
          " its roll_deg and pitch_deg in --nominal."};
}

void screen_radar(Job& job, std::size_t radar, const std::vector<Screening>& screenings) {
  const std::string& name = job.names[radar];
  for (std::size_t d = 0; d < job.drives.size(); ++d) {
    const Track* track = job.drives[d].tracks[radar];
    if (track == nullptr) continue;
    const Screening& screening = screenings[d * job.names.size() + radar];
    std::optional<double>& elevation = job.result.radars[radar].travel_elevation;
    if (screening.elevation && !elevation) elevation = screening.elevation->value;
    if (screening.doppler.sign_confirmed) job.sign_confirmed[radar] = true;
    std::optional<Finding> fault = screening.doppler.fault;
    // One drive of several may well be spent standing.
    if (fault && fault->code == "doppler_zero" && job.drives.size() > 1) fault.reset();
    if (!fault) fault = tilt_fault(*track, screening.elevation);
    for (std::size_t other = 0; other < radar && !fault; ++other) {
      const Track* earlier = job.drives[d].tracks[other];
      if (earlier == nullptr || !same_recording(*earlier, *track)) continue;
      fault = Finding{"same_recording", name,
                      name + " and " + earlier->name +
                          " are the same recording given twice. Give each radar's own file."};
    }
    if (fault) {
      job.leave_out(radar, *fault);
      return;
    }
  }
  if (job.in_use(radar)) return;
  job.leave_out(radar, {"blind", name,
                        name + " is blind: none of its scans gives a velocity. Check that it sees "
                               "stationary targets and that its columns and units are right "
                               "(radarcal inspect)."});
}

// A drive given twice would halve every variance without adding anything.
void drop_repeated_drives(Job& job) {
  for (std::size_t d = 1; d < job.drives.size(); ++d) {
    for (std::size_t radar = 0; radar < job.names.size(); ++radar) {
      const Track* track = job.drives[d].tracks[radar];
      const auto repeats = [&](const DriveSignals& earlier) {
        return earlier.tracks[radar] != nullptr && same_recording(*earlier.tracks[radar], *track);
      };
      if (track == nullptr ||
          std::none_of(job.drives.begin(), job.drives.begin() + static_cast<std::ptrdiff_t>(d),
                       repeats)) {
        continue;
      }
      job.drives[d].velocities[radar] = {};
      job.result.findings.push_back(
          {"same_recording", track->name,
           "The same recording of " + track->name + " was given twice, and counts once."});
    }
  }
}

std::vector<std::optional<double>> given_offsets(const Job& job) {
  std::vector<std::optional<double>> given(job.names.size());
  if (job.options.paper) given.assign(given.size(), 0);
  for (const auto& [name, offset] : job.options.time_offsets) {
    given[job.viewpoint.reference] = given[job.viewpoint.reference].value_or(0);
    given[job.index_of(name, "--time-offset")] = offset;
  }
  return given;
}

std::string other_azimuth_sign(const Track& track) {
  return "--azimuth-sign " + track.name + (track.options.azimuth_sign > 0 ? "=-1" : "=1");
}

// Returns whether every radar turns the way of the others.
bool check_mirrors(Job& job, const DriveSignals& drive, const std::vector<std::size_t>& radars,
                   const CoarseTurns& coarse) {
  const std::vector<int> side = handedness(coarse.agreement);
  if (std::ranges::count(side, -1) == 0) {
    for (std::size_t i = 0; i < side.size(); ++i) {
      if (side[i] > 0) job.mirror_confirmed[radars[i]] = true;
    }
    return true;
  }
  const bool tied = std::reduce(side.begin(), side.end()) == 0;
  for (std::size_t i = 0; i < side.size(); ++i) {
    if (side[i] == 0 || (side[i] > 0 && !tied)) continue;
    const Track& track = *drive.tracks[radars[i]];
    const std::string cure = other_azimuth_sign(track) + ", or --upside-down " + track.name + ".";
    job.leave_out(
        radars[i],
        {"azimuth_mirrored", track.name,
         tied ? "The radars disagree on which way the platform turns, so half of them are "
                "mirrored, and the data cannot tell which. If " +
                    track.name + " is, pass " + cure
              : track.name +
                    " sees every turn the other way round from the other radars, "
                    "so its azimuth is mirrored. Pass " +
                    cure});
  }
  return false;
}

bool find_own_yaw_rate(Job& job, DriveSignals& drive) {
  std::vector<RadarView> views;
  std::vector<std::size_t> radars;
  for (std::size_t radar = 0; radar < job.names.size(); ++radar) {
    if (drive.velocities[radar].empty() || drive.tracks[radar]->targets.empty()) continue;
    views.push_back({&drive.tracks[radar]->targets, &drive.velocities[radar], drive.origin,
                     drive.clocks.offsets[radar]});
    radars.push_back(radar);
  }
  drive.own_yaw_rate = {};
  if (views.empty() || !job.own_yaw_rate_allowed) return true;
  const CoarseTurns coarse = find_coarse_turns(views, job.options.threads);
  if (!check_mirrors(job, drive, radars, coarse)) return false;
  drive.own_yaw_rate = refine_yaw_rate(views, coarse, job.options.threads);
  drive.clocks.fixed[drive.clocks.own_yaw_rate()] = false;
  if (!std::exchange(drive.lag_removed, true)) {
    for (std::size_t i = 0; i < views.size(); ++i)
      remove_doppler_lag(job, drive, radars[i], views[i]);
  }
  return true;
}

// No platform corners at two g for long, but one whose gyro reads degrees seems to.
bool turns_impossibly_fast(const DriveSignals& drive) {
  constexpr double kLargestAcceleration = 20;  // m/s^2
  const auto radar = std::ranges::find(drive.velocities, false, &Series::empty);
  if (radar == drive.velocities.end() || drive.gyro.empty()) return false;
  std::size_t count = 0;
  for (const Sample& sample : radar->samples()) {
    const std::optional<Reading> rate = drive.gyro.read(sample.time);
    count += rate && length(rate->value) * length(sample.value) > kLargestAcceleration ? 1 : 0;
  }
  return count * 50 > radar->samples().size();
}

void check_gyro(Job& job, DriveSignals& drive) {
  if (turns_impossibly_fast(drive)) {
    drive.gyro = drive.wheel_speed = {};
    job.result.findings.push_back({"gyro_unused", "",
                                   "The yaw rate is impossibly large, and was not used. If it is "
                                   "in degrees, pass --unit yaw_rate=deg/s."});
    return;
  }
  const std::optional<GyroComparison> comparison = compare_gyro(drive);
  if (!comparison || (comparison->related && std::abs(comparison->gain - 1) < 0.2)) return;
  drive.gyro = drive.wheel_speed = {};
  if (comparison->related && std::abs(comparison->gain + 1) < 0.2) {
    job.stop(
        {"gyro_sign", "",
         "The yaw rate has the opposite sign to the turns that the radars see. Either its sign "
         "is wrong (it must be positive to the left): negate it or leave out --yaw-rate. Or "
         "every radar is mirrored: pass --azimuth-sign -1, or --upside-down for each."});
    for (DriveSignals& each : job.drives) each.velocities.assign(job.names.size(), {});
    return;
  }
  job.result.findings.push_back(
      {"gyro_unused", "",
       comparison->related
           ? "The yaw rate is " + decimal(comparison->gain, 2) +
                 " times what the radars see, and was not used. Check its unit (--unit "
                 "yaw_rate=deg/s)."
           : "The yaw rate does not follow the turns that the radars see, and was not used. Check "
             "that it is from this drive and on the radars' clock."});
}

}  // namespace

void screen_radars(Job& job) {
  const std::size_t count = job.names.size();
  std::vector<Screening> screenings(job.drives.size() * count);
  const bool has_scans = std::ranges::any_of(job.drives, [](const DriveSignals& drive) {
    return std::ranges::any_of(drive.tracks, [](const Track* track) {
      return track != nullptr && !track->samples.empty();
    });
  });
  parallel_for(screenings.size(), has_scans ? job.options.threads : 1, [&](std::size_t i) {
    const DriveSignals& drive = job.drives[i / count];
    const Track* track = drive.tracks[i % count];
    if (track == nullptr || job.options.paper) return;
    screenings[i] = {check_doppler(*track, drive.velocities[i % count], drive.origin),
                     travel_elevation(*track)};
  });
  for (std::size_t radar = 0; radar < count; ++radar) screen_radar(job, radar, screenings);
  drop_repeated_drives(job);
  if (!job.options.paper) note_cluster_lists(job);
}

std::optional<std::size_t> prepare_signals(Job& job) {
  std::vector<double> sharing(job.names.size(), 0);
  for (DriveSignals& drive : job.drives) {
    const std::vector<double> shared = align_radar_clocks(drive, given_offsets(job));
    std::ranges::transform(sharing, shared, sharing.begin(), std::plus());
    if (job.options.paper) continue;
    if (!find_own_yaw_rate(job, drive)) return std::nullopt;
    align_aiding_clock(drive);
    check_gyro(job, drive);
  }
  if (job.options.paper && job.in_use(job.viewpoint.reference)) return job.viewpoint.reference;
  return static_cast<std::size_t>(std::ranges::max_element(sharing) - sharing.begin());
}

}  // namespace radarcal
