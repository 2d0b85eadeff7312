#include "radarcal/check.hpp"

#include <algorithm>
#include <cmath>

#include "assess/velocity_error.hpp"
#include "pipeline/comparison.hpp"
#include "pipeline/outcome.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/text.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

std::vector<std::string> present_radars(const Calibration& stored, const Recording& recording) {
  std::vector<std::string> present;
  for (const RadarCalibration& radar : stored.radars) {
    const auto holds = [&](const Drive& drive) {
      return std::ranges::count(drive.radars, radar.name, &Track::name) > 0;
    };
    if (std::ranges::any_of(recording.drives, holds)) present.push_back(radar.name);
  }
  // The stored reference is tried first.
  std::stable_partition(present.begin(), present.end(),
                        [&](const std::string& name) { return name == stored.reference; });
  return present;
}

std::ptrdiff_t yaw_count(const Calibration& calibration) {
  return std::ranges::count_if(calibration.radars,
                               [](const auto& radar) { return radar.yaw.has_value(); });
}

// The stored mounts where they have positions; for a pair, an axis will do.
std::vector<Mount> known_geometry(const Calibration& stored) {
  std::vector<Mount> known;
  for (const RadarCalibration& radar : stored.radars) {
    if (!radar.yaw) continue;
    if (radar.x && radar.y) {
      known.push_back({radar.name, radar.x->value, radar.y->value, radar.yaw->value});
    } else if (stored.radars.size() == 2 && (radar.axis || radar.name == stored.reference)) {
      const Vector2 position = radar.axis ? unit_vector(radar.axis->value) : Vector2(0, 0);
      known.push_back({radar.name, position.x(), position.y(), radar.yaw->value});
    }
  }
  return known;
}

Calibration calibrate_for_check(const Calibration& stored, const Recording& recording,
                                const std::vector<std::string>& present,
                                const CheckOptions& given) {
  CalibrateOptions options;
  options.require = Requirement::yaw;
  options.time_offsets = given.time_offsets;
  options.diagnostics = given.diagnostics;
  options.threads = given.threads;
  options.motion = false;
  options.reference = present.front();
  for (const RadarCalibration& radar : stored.radars) {
    if (!radar.yaw) continue;
    options.nominal.push_back({radar.name, radar.x.value_or(Estimate{}).value,
                               radar.y.value_or(Estimate{}).value, radar.yaw->value});
  }
  const auto positions_unknown = [&](Calibration calibration) {
    // Mounts without positions only decide between rivals; they are no drawing to compare with.
    if (known_geometry(stored).size() < stored.radars.size() || !stored.metric) {
      for (RadarCalibration& radar : calibration.radars) radar.nominal.reset();
    }
    std::erase_if(calibration.findings, [](const Finding& finding) {
      return finding.code == "far_from_nominal" || finding.code == "no_nominal_mount";
    });
    return calibration;
  };

  // One or two radars cannot outvote a knocked one, but the direction of travel can.
  if (present.size() <= 2 && stored.frame == Frame::vehicle) {
    options.frame = Frame::vehicle;
    Calibration on_vehicle = calibrate(recording, options);
    if (on_vehicle.status == Status::ok || present.size() == 1)
      return positions_unknown(on_vehicle);
    options.frame = Frame::reference;
  }
  if (present.size() == 1) return {};
  Calibration fresh = calibrate(recording, options);
  if (yaw_count(fresh) < 2) {
    const auto sound = std::ranges::find_if(present, [&](const std::string& name) {
      return std::ranges::count(fresh.findings, name, &Finding::radar) == 0;
    });
    if (sound != present.end() && *sound != options.reference) {
      options.reference = *sound;
      fresh = calibrate(recording, options);
    }
  }
  const std::vector<Mount> known = known_geometry(stored);
  if (yaw_count(fresh) < std::ssize(present) && !fresh.metric && known.size() >= 2) {
    Calibration constrained = run_for_yaws(set_up(recording, options), known).calibration;
    if (yaw_count(constrained) > yaw_count(fresh)) fresh = std::move(constrained);
  }
  return positions_unknown(std::move(fresh));
}

void add_advice(Check& check) {
  std::vector<std::string> moved;
  std::vector<std::string> unknown;
  for (const RadarCheck& radar : check.radars) {
    if (radar.verdict == Verdict::moved) moved.push_back(radar.name);
    if (radar.verdict == Verdict::unknown) unknown.push_back(radar.name);
    if (radar.verdict != Verdict::missing) continue;
    check.advice.push_back("The drive has no radar named " + radar.name + ": give it as " +
                           radar.name + "=PATH.");
  }
  const auto compared = std::ranges::count_if(
      check.radars, [](const auto& one) { return one.yaw_change.has_value(); });
  if (!moved.empty()) {
    const bool relative = compared == 2 && check.calibration.frame == Frame::reference;
    check.advice.insert(check.advice.begin(),
                        "Inspect the mount of " + listed(moved) + ", then calibrate again." +
                            (relative ? " With only two radars, it may equally be " +
                                            check.calibration.reference + " that has moved."
                                      : ""));
  }
  if (unknown.empty()) return;
  const std::vector<std::string>& reasons = check.calibration.advice;
  if (check.calibration.status != Status::ok)
    check.advice.insert(check.advice.end(), reasons.begin(), reasons.end());
  check.advice.push_back("The yaw of " + listed(unknown) + " is not known to " +
                         decimal(degrees(check.tolerance.yaw), 2) +
                         "° in both the stored calibration and this drive: use a longer drive with "
                         "turns, or a wider --tolerance.");
}

}  // namespace

Check check(const Calibration& stored, const Recording& recording, const CheckOptions& options) {
  if (!(options.tolerance.yaw > 0 && options.tolerance.position > 0)) {
    throw InputError("--tolerance must be above zero");
  }
  if (stored.radars.empty()) throw InputError("the stored calibration holds no radar");
  Check result;
  result.tolerance = options.tolerance;
  const std::vector<std::string> present = present_radars(stored, recording);
  if (!present.empty())
    result.calibration = calibrate_for_check(stored, recording, present, options);
  result.radars = compare_calibrations(stored, result.calibration, options.tolerance);
  for (RadarCheck& radar : result.radars) {
    if (std::ranges::count(present, radar.name) == 0) radar.verdict = Verdict::missing;
    for (const Finding& finding : result.calibration.findings) {
      if (finding.code == "mount_changed" && finding.radar == radar.name)
        radar.verdict = Verdict::moved;
    }
  }
  result.verdict = Verdict::holds;
  for (const Verdict worse : {Verdict::unknown, Verdict::missing, Verdict::moved}) {
    if (std::ranges::count(result.radars, worse, &RadarCheck::verdict) > 0) result.verdict = worse;
  }
  result.mean_velocity_error = mean_velocity_error(stored, recording);
  add_advice(result);
  return result;
}

Calibration calibration_from_mounts(const std::vector<Mount>& mounts) {
  if (mounts.empty()) throw InputError("there are no mounts to check against");
  const auto exactly = [](double value) { return Estimate{value, value, value}; };
  const Mount& first = mounts.front();
  Calibration calibration{Status::ok, first.name, Frame::vehicle, TurnSignal::none, true};
  for (const Mount& mount : mounts) {
    RadarCalibration& radar = calibration.radars.emplace_back(RadarCalibration{mount.name});
    radar.nominal = mount;
    radar.yaw = exactly(wrap_angle(mount.yaw));
    radar.x = exactly(mount.x);
    radar.y = exactly(mount.y);
    radar.theta_ba = exactly(wrap_angle(first.yaw - mount.yaw));
    const Vector2 line(mount.x - first.x, mount.y - first.y);
    if (line == Vector2(0, 0)) continue;
    radar.axis = exactly(wrap_axis(angle_of(line)));
    radar.theta_t = exactly(wrap_axis(angle_of(line) - first.yaw + kPi / 2));
  }
  return calibration;
}

std::optional<double> mean_velocity_error(const Calibration& calibration,
                                          const Recording& recording) {
  std::vector<std::string> names;
  names.reserve(calibration.radars.size());
  for (const RadarCalibration& radar : calibration.radars) names.push_back(radar.name);
  const auto reference =
      static_cast<std::size_t>(std::ranges::find(names, calibration.reference) - names.begin());
  if (reference == names.size()) return std::nullopt;
  std::vector<DriveSignals> drives;
  std::vector<Clocks> clocks;
  for (const Drive& drive : recording.drives) {
    // Time offsets belong to a drive, so the stored ones do not carry over.
    const DriveSignals& signals = drives.emplace_back(make_signals(drive, names, false));
    clocks.push_back(
        align_radar_clocks(signals, std::vector<std::optional<double>>(names.size())).clocks);
  }
  return mean_velocity_error(calibration.radars, reference, drives, clocks);
}

}  // namespace radarcal
