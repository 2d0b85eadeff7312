#include "pipeline/recheck.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "pipeline/outcome.hpp"
#include "pipeline/reframe.hpp"
#include "pipeline/steady_errors.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

const Track* first_track(const Recording& recording, const std::string& name) {
  for (const Drive& drive : recording.drives) {
    const auto track = std::ranges::find(drive.radars, name, &Track::name);
    if (track != drive.radars.end()) return &*track;
  }
  return nullptr;
}

/// The stored reference comes first.
std::vector<std::string> present_radars(const Calibration& stored, const Recording& recording) {
  std::vector<std::string> present;
  for (const RadarCalibration& radar : stored.radars) {
    if (first_track(recording, radar.name) == nullptr) continue;
    present.insert(radar.name == stored.reference ? present.begin() : present.end(), radar.name);
  }
  return present;
}

bool holds_targets(const Recording& recording) {
  return std::ranges::any_of(recording.drives, [](const Drive& drive) {
    return std::ranges::any_of(drive.radars, [](const Track& one) { return !one.targets.empty(); });
  });
}

bool has_its_sensor(const Calibration& stored, const Recording& recording) {
  return std::ranges::all_of(recording.drives, [&](const Drive& drive) {
    return stored.frame == Frame::imu ? !drive.imu.empty() : !drive.poses.empty();
  });
}

std::ptrdiff_t yaw_count(const Outcome& outcome) {
  return std::ranges::count_if(outcome.calibration.radars,
                               [](const auto& radar) { return radar.yaw || radar.rotation; });
}

/// They decide between rival answers, and never pull the estimate.
std::vector<Mount> as_nominal(const Calibration& stored) {
  const auto number = [](const Quantity& quantity) {
    return quantity ? quantity->value : std::numeric_limits<double>::quiet_NaN();
  };
  std::vector<Mount> mounts;
  for (const RadarCalibration& radar : stored.radars) {
    if (radar.yaw)
      mounts.push_back({radar.name, number(radar.x), number(radar.y), radar.yaw->value});
  }
  return mounts;
}

// The stored mounts where they have positions; for a pair, an axis will do.
std::vector<Mount> known_geometry(const Calibration& stored) {
  std::vector<Mount> known;
  for (const RadarCalibration& radar : stored.radars) {
    if (!radar.yaw) continue;
    if (radar.x && radar.y) {
      known.push_back({radar.name, radar.x->value, radar.y->value, radar.yaw->value});
    } else if (stored.radars.size() == 2 && radar.name == stored.reference) {
      known.push_back({radar.name, 0, 0, radar.yaw->value});
    } else if (stored.radars.size() == 2 && radar.axis) {
      known.push_back(
          {radar.name, std::cos(radar.axis->value), std::sin(radar.axis->value), radar.yaw->value});
    }
  }
  return known;
}

/// A run, and the radars that its issues are about.
struct Attempt {
  Outcome outcome;
  std::vector<std::string> faulty;
  std::vector<std::string> knocked;  ///< during the drive
};

Attempt attempt(const Setup& setup, Outcome outcome) {
  Attempt made{std::move(outcome)};
  for (const Issue& issue : made.outcome.notes.faults) {
    const std::optional<std::size_t> radar =
        std::visit([](const auto& one) -> std::optional<std::size_t> { return one.radar; }, issue);
    if (!radar) continue;
    made.faulty.push_back(setup.names[*radar]);
    if (is(issue, FitCode::mount_changed)) made.knocked.push_back(setup.names[*radar]);
  }
  return made;
}

Attempt attempt(const Recording& recording, const CalibrateOptions& options) {
  const Setup setup = set_up(recording, options);
  return attempt(setup, run(setup));
}

Attempt among_radars(const Calibration& stored, const Recording& recording,
                     const std::vector<std::string>& present, CalibrateOptions options) {
  Attempt fresh = attempt(recording, options);
  const auto sound = std::ranges::find_if(present, [&](const std::string& name) {
    return std::ranges::count(fresh.faulty, name) == 0;
  });
  if (yaw_count(fresh.outcome) < 2 && sound != present.end() && *sound != options.reference) {
    options.reference = *sound;
    fresh = attempt(recording, options);
  }
  const std::vector<Mount> known = known_geometry(stored);
  if (yaw_count(fresh.outcome) >= std::ssize(present) || fresh.outcome.calibration.metric ||
      known.size() < 2) {
    return fresh;
  }
  // A straight road gives the yaws once the positions are taken as known; those are then no test.
  const Setup setup = set_up(recording, options);
  Attempt constrained = attempt(setup, run_for_yaws(setup, known));
  for (RadarCalibration& radar : constrained.outcome.calibration.radars) {
    radar.x = radar.y = radar.z = radar.along_travel = radar.across_travel = std::nullopt;
  }
  return yaw_count(constrained.outcome) > yaw_count(fresh.outcome) ? constrained : fresh;
}

Attempt calibrate_again(const Calibration& stored, const Recording& recording,
                        const std::vector<std::string>& present, const CheckOptions& given) {
  CalibrateOptions options{.reference = present.front(),
                           .require = Requirement::yaw,
                           .time_offsets = given.time_offsets,
                           .motion = false,
                           .diagnostics = given.diagnostics,
                           .threads = given.threads,
                           .priors = given.priors,
                           .refine = given.refine};
  if (is_of_a_sensor(stored) && has_its_sensor(stored, recording)) {
    options.frame = stored.frame;
    Attempt against_sensor = attempt(recording, options);
    if (yaw_count(against_sensor.outcome) > 0 || present.size() == 1) return against_sensor;
  }
  const Calibration level = is_of_a_sensor(stored) ? levelled(stored, {}) : stored;
  options.nominal = as_nominal(level);
  // One or two radars cannot outvote a knocked one, but the direction of travel can.
  if (present.size() <= 2 && stored.frame == Frame::vehicle) {
    options.frame = Frame::vehicle;
    Attempt on_vehicle = attempt(recording, options);
    Calibration& fresh = on_vehicle.outcome.calibration;
    // Without wheels, a lone radar's y is only the stored one.
    if (present.size() == 1 && !fresh.wheel_speed_factor) {
      for (RadarCalibration& radar : fresh.radars) radar.y.reset();
    }
    if (fresh.status == Status::ok || present.size() == 1) return on_vehicle;
  }
  options.frame = Frame::reference;
  return present.size() == 1 ? Attempt{} : among_radars(level, recording, present, options);
}

/// A travel elevation is measured after levelling. This makes the stored ones count as the new do.
Calibration levelled_as_read(Calibration stored, const Recording& recording) {
  const bool is_drawn = is_drawing(stored);
  for (RadarCalibration& radar : stored.radars) {
    const Track* track = first_track(recording, radar.name);
    if (track == nullptr) continue;
    const Vector3 read(track->options.roll.value_or(0), track->options.pitch.value_or(0), 0);
    if (radar.nominal &&
        !is_levelled_alike(*radar.nominal, {.roll = read.x(), .pitch = read.y()})) {
      radar.travel_elevation.reset();
    }
    if (!is_drawn || !radar.rotation || !track->statistics.has_elevation) continue;
    Vector3 travel = matrix_of(*radar.rotation).row(0);
    // A drawing seldom has the half turn of a radar that is read as upside down.
    if (std::cos(read.x() - radar.roll.value_or(Estimate{}).value) < 0) travel.tail<2>() *= -1;
    radar.travel_elevation =
        std::asin(std::clamp((rotation_from_rpy(read) * travel).z(), -1.0, 1.0));
  }
  return stored;
}

}  // namespace

Recheck recheck(const Calibration& stored, const Recording& recording, const CheckOptions& options,
                Margin margin) {
  const Calibration before = levelled_as_read(in_its_own_frame(stored), recording);
  const std::vector<std::string> present = present_radars(before, recording);
  Attempt again =
      present.empty() ? Attempt{} : calibrate_again(before, recording, present, options);
  Recheck result{std::move(again.outcome.calibration)};
  // The verdicts say this of the stored mounts, which the user never gave as nominal.
  std::erase_if(result.fresh.findings, [](const Finding& finding) {
    return finding.code == "far_from_nominal" || finding.code == "no_nominal_mount";
  });
  result.comparison = compare_with_own_errors(
      before, result.fresh, options, margin, holds_targets(recording),
      [&](const CheckOptions& changed) {
        return calibrate_again(before, recording, present, changed).outcome.calibration;
      });
  for (RadarCheck& radar : result.comparison.radars) {
    if (std::ranges::count(present, radar.name) == 0) radar.verdict = Verdict::missing;
    // An alarm needs the size of the change, which the next windows give.
    if (margin != Margin::alarm && std::ranges::count(again.knocked, radar.name) > 0) {
      radar.verdict = Verdict::moved;
    }
  }
  return result;
}

}  // namespace radarcal
