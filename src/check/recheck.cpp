#include "check/recheck.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "check/reframe.hpp"
#include "check/systematic_errors.hpp"
#include "pipeline/describe/outcome.hpp"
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

bool has_its_sensor(const Calibration& stored, const Recording& recording) {
  return std::ranges::all_of(recording.drives, [&](const Drive& drive) {
    if (stored.frame == Frame::lidar) return drive.lidar != nullptr;
    return stored.frame == Frame::imu ? !drive.imu.empty() : !drive.lidar && !drive.poses.empty();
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
    if (!radar.yaw) continue;
    mounts.push_back({radar.name, number(radar.x), number(radar.y), radar.yaw->value});
    // The report draws these over the lidar's points.
    if (stored.frame != Frame::lidar) continue;
    mounts.back().z = number(radar.z);
    mounts.back().roll = number(radar.roll);
    mounts.back().pitch = number(radar.pitch);
    mounts.back().frame = "lidar";
  }
  return mounts;
}

/// Nominal mounts are also read as seen from above, so the lidar must be about upright.
std::vector<Mount> drawn_over_lidar(const Calibration& stored) {
  const std::vector<Mount> mounts = as_nominal(stored);
  const auto leans = [](const Mount& one) {
    return std::cos(one.roll) * std::cos(one.pitch) < 0.9;
  };
  return stored.frame != Frame::lidar || std::ranges::any_of(mounts, leans) ? std::vector<Mount>()
                                                                            : mounts;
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

// `estimation` becomes the one that is described.
Outcome among_radars(const Setup& setup, Estimation& estimation, const Calibration& stored) {
  std::size_t reference = setup.reference;
  if (estimation.estimate && !estimation.estimate->solution.placed[reference])
    reference = estimation.estimate->solution.anchor;
  Outcome fresh = describe(setup, estimation, Frame::reference, reference);
  const std::vector<Mount> known = known_geometry(stored);
  if (yaw_count(fresh) >= std::ssize(setup.names) || fresh.calibration.metric || known.size() < 2)
    return fresh;

  // A straight road gives the yaws once the positions are taken as known; those are then no test.
  Estimation held =
      finish_fit(setup, estimation.screening, with_known_positions(estimation.fit, setup, known));
  held.notes.assumptions.push_back({Assumption::Kind::stored_positions});
  Outcome constrained = describe(setup, held, Frame::reference, reference);
  for (RadarCalibration& radar : constrained.calibration.radars) radar.axis = radar.theta_t = {};
  if (yaw_count(constrained) <= yaw_count(fresh)) return fresh;
  estimation = std::move(held);
  return constrained;
}

// The one fit, in the frame that best shows what has moved.
Outcome in_best_frame(const Setup& setup, Estimation& estimation, const Calibration& stored,
                      const Calibration& level, std::size_t present) {
  if (is_of_a_sensor(stored) && has_its_sensor(stored, setup.recording)) {
    Outcome against_sensor = describe(setup, estimation, stored.frame, setup.reference);
    if (yaw_count(against_sensor) > 0 || present == 1) return against_sensor;
  }
  // With one or two radars the median cannot single out one that moved, so the direction of travel
  // is the basis.
  if (present <= 2 && stored.frame == Frame::vehicle) {
    Outcome on_vehicle = describe(setup, estimation, Frame::vehicle, setup.reference);
    Calibration& fresh = on_vehicle.calibration;
    // Without wheels, a lone radar's y is only the stored one.
    if (present == 1 && !fresh.wheel_speed_factor) {
      for (RadarCalibration& radar : fresh.radars) radar.y.reset();
    }
    if (fresh.status == Status::ok || present == 1) return on_vehicle;
  }
  return present == 1 ? Outcome{} : among_radars(setup, estimation, level);
}

// What shows a change of the whole rig against the vehicle.
Calibration on_the_vehicle(const Setup& setup, const Estimation& estimation,
                           const Calibration& fresh) {
  Calibration framed =
      fresh.frame == Frame::vehicle
          ? fresh
          : describe(setup, estimation, Frame::vehicle, setup.reference).calibration;
  // Without wheels, the centre line is only the stored one.
  for (RadarCalibration& radar : framed.radars) {
    if (!framed.wheel_speed_factor) radar.y.reset();
  }
  return framed;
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
  const Calibration level = is_of_a_sensor(before) ? levelled(before, {}) : before;
  Outcome again;
  std::optional<Calibration> on_vehicle;
  std::vector<std::string> knocked;  // during the drive
  if (!present.empty()) {
    // Any frame but the reference's takes a lone radar.
    CalibrateOptions chosen{.reference = present.front(),
                            .frame = Frame::vehicle,
                            .require = Requirement::yaw,
                            .nominal = is_of_a_sensor(before) && has_its_sensor(before, recording)
                                           ? drawn_over_lidar(before)
                                           : as_nominal(level),
                            .time_offsets = options.time_offsets,
                            .motion = false,
                            .diagnostics = options.diagnostics,
                            .threads = options.threads,
                            .priors = options.priors,
                            .refine = options.refine};
    const Setup setup = set_up(recording, chosen);
    Estimation estimation = estimate_rig(setup);
    again = in_best_frame(setup, estimation, before, level, present.size());
    chosen.diagnostics = false;  // the report draws only the first description
    if (before.frame == Frame::vehicle && margin != Margin::alarm)
      on_vehicle = on_the_vehicle(setup, estimation, again.calibration);
    for (const Issue& issue : again.notes.faults) {
      if (is(issue, FitCode::mount_changed))
        knocked.push_back(setup.names[*std::get<FitIssue>(issue).radar]);
    }
  }
  Recheck result{std::move(again.calibration)};
  // The verdicts say this of the stored mounts, which the user never gave as nominal.
  std::erase_if(result.fresh.findings, [](const Finding& finding) {
    return finding.code == "far_from_nominal" || finding.code == "no_nominal_mount";
  });
  result.comparison = compare_posteriors(before, result.fresh, options.tolerance, margin);
  result.comparison.rig =
      compare_rig_posteriors(before, on_vehicle ? *on_vehicle : result.fresh, options.tolerance);
  for (RadarCheck& radar : result.comparison.radars) {
    if (std::ranges::count(present, radar.name) == 0) radar.verdict = Verdict::missing;
    // An alarm needs the size of the change, which the next windows give.
    if (margin != Margin::alarm && std::ranges::count(knocked, radar.name) > 0) {
      radar.verdict = Verdict::moved;
    }
  }
  return result;
}

}  // namespace radarcal
