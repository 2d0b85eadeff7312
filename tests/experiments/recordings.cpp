// Real recordings against their published mounts.
#include <fmt/core.h>

#include <array>
#include <cstdlib>
#include <optional>
#include <stdexcept>

#include "experiments.hpp"
#include "radarcal/check.hpp"
#include "radarcal/io/read.hpp"
#include "radarcal/monitor.hpp"
#include "real_drives.hpp"
#include "trials.hpp"
#include "write/output/names.hpp"

namespace radarcal::experiments {
namespace {

std::string three_errors(const MountError& error) {
  return fmt::format("{}, {}, {}", number(error.yaw, 2), number(error.axis, 1),
                     number(error.position, 2));
}

/// The error of a quantity and the half-width of its interval.
std::string error_and_width(const Quantity& quantity, double truth, bool angle) {
  if (!quantity) return "–";
  const double unit = angle ? degrees(1) : 1;
  const double error = std::remainder(quantity->value - truth, angle ? 2 * kPi : HUGE_VAL);
  return fmt::format("{:+.2f} ± {:.2f}", unit * error, unit * half_width_of(quantity));
}

std::vector<std::string> mount_cells(const RadarCalibration& radar, const Mount& truth) {
  return {code(radar.name), error_and_width(radar.yaw, truth.yaw, true),
          error_and_width(radar.x, truth.x, false), error_and_width(radar.y, truth.y, false)};
}

/// How far `value` lies outside the interval.
double beyond(const Quantity& quantity, double value, double period = HUGE_VAL) {
  if (!quantity) return kNoAnswer;
  const double nearest = quantity->value + std::remainder(value - quantity->value, period);
  return std::max({0.0, quantity->low - nearest, nearest - quantity->high});
}

void expect_honest_intervals(const Calibration& rig, const std::vector<Mount>& mounts,
                             Section& section) {
  MountError outside{0, 0, 0};
  MountError width{0, 0, 0};
  for (std::size_t k = 1; k < mounts.size(); ++k) {
    const RadarCalibration& radar = rig.radars[k];
    const Mount truth = seen_from(mounts[0], mounts[k]);
    keep_largest(outside.yaw, degrees(beyond(radar.yaw, truth.yaw, 2 * kPi)));
    keep_largest(outside.position, std::max(beyond(radar.x, truth.x), beyond(radar.y, truth.y)));
    keep_largest(width.yaw, degrees(half_width_of(radar.yaw)));
    keep_largest(width.position, std::max(half_width_of(radar.x), half_width_of(radar.y)));
  }
  const auto both = [](const MountError& one) {
    return number(one.yaw, 2) + "° and " + number(one.position, 2) + " m";
  };
  section.expect("intervals reach the published mounts, give or take 0.15° and 5 cm",
                 outside.yaw <= 0.15 && outside.position <= 0.05, both(outside));
  section.expect("and are no wider than ±0.5° and ±0.4 m",
                 width.yaw <= 0.5 && width.position <= 0.4, both(width));
}

// The mean of the gyro, interpolated, from `time - reach` to `time + reach`.
std::optional<double> gyro_around(const std::vector<YawRate>& gyro, double time, double reach) {
  constexpr int kSteps = 30;
  double sum = 0;
  for (int step = 0; step < kSteps; ++step) {
    const double at = time + reach * ((2 * step + 1.0) / kSteps - 1);
    const auto after = std::ranges::upper_bound(gyro, at, {}, &YawRate::time);
    if (after == gyro.begin() || after == gyro.end()) return std::nullopt;
    const YawRate& before = after[-1];
    sum += std::lerp(before.yaw_rate, after->yaw_rate,
                     (at - before.time) / (after->time - before.time));
  }
  return sum / kSteps;
}

Recording with_turned_radar(const std::string& drive, const std::string& name, double angle) {
  return read_edited(drive, {}, [&](const std::string& radar, Scan& scan) {
    for (std::size_t i = 0; i < scan.x.size() && radar == name; ++i) {
      const Vector2 point = rotated({scan.x[i], scan.y[i]}, angle);
      scan.x[i] = static_cast<float>(point.x());
      scan.y[i] = static_cast<float>(point.y());
    }
    return true;
  });
}

std::string radars_with(const Check& result, Verdict verdict) {
  std::string names;
  for (const RadarCheck& radar : result.radars) {
    if (radar.verdict == verdict) names += (names.empty() ? "" : ", ") + code(radar.name);
  }
  return names;
}

struct Stretch {
  std::string drive;
  double from = -HUGE_VAL;  ///< s
  double to = HUGE_VAL;     ///< s

  Recording read(const io::ReadOptions& reading = {}) const {
    return read_edited(drive, reading, [&](const std::string&, const Scan& scan) {
      return scan.time >= from && scan.time < to;
    });
  }
};

// Pair by pair, as in the paper. All three calibrations are tried on the same velocities.
void add_held_out_rows(const std::string& label, const Stretch& fitted, const Stretch& held_out,
                       std::size_t reference, const io::ReadOptions& as_in_paper,
                       Section& section) {
  const std::vector<Mount> mounts = published(fitted.drive);
  const Recording by_default = fitted.read();
  const Recording by_paper = fitted.read(as_in_paper);
  const Recording unseen = held_out.read();
  for (std::size_t k = 0; k < mounts.size(); ++k) {
    if (k == reference) continue;
    const auto error = [&](Calibration calibration) {
      calibration.radars = std::vector(batch_answer(calibration));
      return number(mean_velocity_error(calibration, unseen).value_or(kNoAnswer), 4);
    };
    section.row({label, code(mounts[reference].name) + ", " + code(mounts[k].name),
                 error(calibration_from_mounts({mounts[reference], mounts[k]})),
                 error(calibrate(only_pair(by_default, reference, k), unlimited_options())),
                 error(calibrate(only_pair(by_paper, reference, k), unlimited_options(true)))});
  }
}

Calibration monitor_to_the_end(const std::string& drive) {
  Monitor monitor;
  double next_solve = 10;
  for_each_scan(drive, [&](const std::string& radar, const Scan& scan) {
    monitor.add(radar, scan);
    if (scan.time < next_solve) return;
    monitor.solve();
    next_solve += 10;
  });
  return monitor.solve().calibration;
}

}  // namespace

std::string recordings_folder() {
  const char* chosen = std::getenv("RADARCAL_DATA");
  return chosen != nullptr ? chosen : RADARCAL_SOURCE_DIR "/../shared/data";
}

void radarscenes_pairs(Section& section) {
  const Recording detections = read_drive(kRadarScenes);
  const std::array inputs = {detections, read_drive(kRadarScenes, true),
                             velocities_only(detections), read_drive(kRadarScenes, false, true)};
  const std::vector<Mount> mounts = published(kRadarScenes);
  section.table(
      {"pair", "apart (m)", "detections", "with the gyro", "velocities only", "`--paper`"});
  MountError worst{0, 0, 0};
  for (std::size_t a = 0; a < mounts.size(); ++a) {
    for (std::size_t b = a + 1; b < mounts.size(); ++b) {
      const Mount truth = seen_from(mounts[a], mounts[b]);
      const auto errors = run_trials(inputs.size(), [&](std::size_t input) {
        const bool paper = input == 3;
        const Calibration result = calibrate(only_pair(inputs.at(input), a, b),
                                             paper ? unlimited_options(true) : trial_options());
        return error_of((paper ? batch_answer(result) : result.radars)[1], truth);
      });
      const double apart = position_of(truth).norm();
      std::vector<std::string> cells{fmt::format("{}–{}", a + 1, b + 1), number(apart, 2)};
      for (const MountError& error : errors) cells.push_back(three_errors(error));
      section.row(cells);
      keep_largest(worst.yaw, errors[0].yaw);
      if (apart > 1) keep_largest(worst.axis, errors[0].axis);
      keep_largest(worst.position, errors[1].position);
    }
  }
  section.expect_at_most("from detections, yaws within 0.3°", worst.yaw, 0.3);
  section.expect_at_most("axes within 7° where the radars are over 1 m apart", worst.axis, 7);
  section.expect_at_most("with the gyro, positions within 0.2 m", worst.position, 0.2);
}

void radarscenes_rig(Section& section) {
  const Recording recording = read_drive(kRadarScenes);
  const std::vector<Mount> mounts = published(kRadarScenes);
  const Calibration rig = calibrate(recording);
  const Calibration vehicle = calibrate(recording, {.frame = Frame::vehicle});
  section.table(
      {"radar", "from `radar_1`: yaw (°)", "x (m)", "y (m)", "on the vehicle: yaw (°)", "x (m)"});
  MountError in_rig{0, 0, 0};
  MountError on_vehicle{0, 0, 0};
  for (std::size_t k = 0; k < mounts.size(); ++k) {
    const Mount truth = seen_from(mounts[0], mounts[k]);
    std::vector<std::string> cells = mount_cells(rig.radars[k], truth);
    if (k == 0) cells = {cells[0], "", "", ""};
    cells.push_back(error_and_width(vehicle.radars[k].yaw, mounts[k].yaw, true));
    cells.push_back(error_and_width(vehicle.radars[k].x, mounts[k].x, false));
    section.row(cells);
    keep_largest(in_rig.yaw, error_of(rig.radars[k], truth).yaw);
    keep_largest(in_rig.position, error_of(rig.radars[k], truth).position);
    keep_largest(on_vehicle.yaw, error_of(vehicle.radars[k], mounts[k]).yaw);
    keep_largest(on_vehicle.position, error_of(vehicle.radars[k].x, mounts[k].x));
  }
  section.expect("status `ok`", rig.status == Status::ok, code(io::name_of(rig.status)));
  section.expect_at_most("yaws within 0.25°", in_rig.yaw, 0.25);
  section.expect_at_most("positions within 0.15 m", in_rig.position, 0.15);
  expect_honest_intervals(rig, mounts, section);
  section.expect_at_most("on the vehicle, yaws within 0.25°", on_vehicle.yaw, 0.25);
  section.expect_at_most("and x within 0.35 m", on_vehicle.position, 0.35);
}

void radarscenes_yaw_rate(Section& section) {
  constexpr double kGyroOffset = 0.12;  // s to add to the gyro's stamps
  const std::vector<YawRate> gyro = read_drive(kRadarScenes, true).drives[0].yaw_rate;
  const Calibration rig = calibrate(read_drive(kRadarScenes));
  const auto difference = [&](double window) {
    std::vector<double> differences;
    for (const Motion& motion : rig.motion) {
      const std::optional<double> measured =
          gyro_around(gyro, motion.time - kGyroOffset, window / 2);
      if (measured) differences.push_back(motion.yaw_rate - *measured);
    }
    return rig.metric ? rms(differences) : kNoAnswer;
  };
  section.table({"against", "RMS difference (rad/s)"});
  section.row({"the gyro, averaged over 0.6 s", number(difference(0.6), 4)});
  section.row({"the raw gyro", number(difference(0), 4)});
  section.expect_at_most("within 0.004 rad/s of the averaged gyro", difference(0.6), 0.004);
}

void nuscenes_rig(Section& section) {
  const Recording turning =
      io::read_recording({{{path_of("nuscenes-0061")}}, {{path_of("nuscenes-0916")}}});
  const Calibration rig = calibrate(turning, {.reference = "left"});
  const Calibration straight = calibrate(read_drive("nuscenes-0655"), {.reference = "left"});
  const auto from_left = [](const std::string& drive, std::size_t radar) {
    const std::vector<Mount> mounts = published(drive);
    return seen_from(*std::ranges::find(mounts, "left", &Mount::name), mounts[radar]);
  };
  section.table({"radar", "0061 and 0916: yaw (°)", "x (m)", "y (m)", "0655: yaw (°)"});
  MountError worst{0, 0, 0};
  int yaws_missing = 0;
  for (std::size_t k = 0; k < rig.radars.size(); ++k) {
    const RadarCalibration& radar = rig.radars[k];
    if (radar.name == "left") continue;
    const Mount truth = from_left("nuscenes-0061", k);
    std::vector<std::string> cells = mount_cells(radar, truth);
    cells.push_back(mount_cells(straight.radars[k], from_left("nuscenes-0655", k))[1]);
    section.row(cells);
    if (radar.name != "front") keep_largest(worst.yaw, error_of(radar, truth).yaw);
    keep_largest(worst.position, std::hypot(radar.x ? error_of(radar.x, truth.x) : 0,
                                            radar.y ? error_of(radar.y, truth.y) : 0));
    yaws_missing += straight.radars[k].yaw ? 0 : 1;
  }
  section.expect_at_most("yaws other than `front`'s within 1°", worst.yaw, 1);
  section.expect_at_most("no position that is given is over 0.9 m off", worst.position, 0.9);
  section.expect_at_most("0655 gives every yaw", yaws_missing, 0);
  const Calibration unrefined =
      calibrate(read_drive("nuscenes-0655"), {.reference = "left", .refine = false});
  const auto axes = std::ranges::count_if(
      unrefined.radars, [](const RadarCalibration& radar) { return radar.axis.has_value(); });
  section.expect("from its Doppler alone it gives no axis, and does not end `ok`",
                 axes == 0 && unrefined.status != Status::ok,
                 fmt::format("{} axes, {}", axes, code(io::name_of(unrefined.status))));
}

void nuscenes_check(Section& section) {
  const Calibration stored = calibrate(read_drive("nuscenes-0061"));
  section.table({"turned by 3°", "verdict", "named as `moved`"});
  const auto verdict_with = [&](const std::string& turned) {
    const Check result = check(stored, with_turned_radar("nuscenes-0916", turned, radians(3)),
                               {.tolerance = {.yaw = radians(1.5)}});
    section.row({turned.empty() ? "none" : code(turned), code(io::name_of(result.verdict)),
                 radars_with(result, Verdict::moved)});
    return result.verdict;
  };
  const Verdict untouched = verdict_with("");
  std::string unnoticed;
  for (const RadarCalibration& radar : stored.radars) {
    if (verdict_with(radar.name) != Verdict::moved) unnoticed += " " + code(radar.name);
  }
  section.expect("the untouched drive passes", untouched == Verdict::holds,
                 code(io::name_of(untouched)));
  section.expect("every turned radar fails it", unnoticed.empty(), "not" + unnoticed);
}

void held_out_error(Section& section) {
  constexpr double kMiddle = 76.5;  // s
  section.table(
      {"fitted → held out", "pair", "published mounts (m/s)", "default (m/s)", "`--paper` (m/s)"});
  add_held_out_rows("RadarScenes, first half → second", {.drive = kRadarScenes, .to = kMiddle},
                    {.drive = kRadarScenes, .from = kMiddle}, 0, {.paper = true}, section);
  // The paper tunes its threshold to its radars, and the value that it found leaves these blind.
  const io::ReadOptions coarse{.all = {.inlier_threshold = 0.2}, .paper = true};
  constexpr std::size_t kLeft = 1;
  add_held_out_rows("nuScenes 0061 → 0916", {"nuscenes-0061"}, {"nuscenes-0916"}, kLeft, coarse,
                    section);
}

void monitor_recordings(Section& section) {
  section.table({"recording", "quantities in the batch", "the monitor's lie in their intervals"});
  std::string outside;
  for (const char* drive : {kRadarScenes, "nuscenes-0061", "nuscenes-0916", "nuscenes-0655"}) {
    const Calibration batch = calibrate(read_drive(drive), {.refine = false});
    const Calibration last = monitor_to_the_end(drive);
    if (last.reference != batch.reference) throw std::runtime_error("the references differ");
    int given = 0;
    int within = 0;
    for (std::size_t k = 1; k < batch.radars.size(); ++k) {
      const auto compare = [&](const char* name, Quantity RadarCalibration::*field, double period) {
        const Quantity& interval = batch.radars[k].*field;
        const Quantity& online = last.radars.at(k).*field;
        if (!interval) return;
        ++given;
        if (online && beyond(interval, online->value, period) == 0) {
          ++within;
          return;
        }
        outside += fmt::format("{}{} {} {} is {}", outside.empty() ? "" : ", ", drive,
                               code(batch.radars[k].name), name, online ? "outside" : "not given");
      };
      compare("yaw", &RadarCalibration::yaw, 2 * kPi);
      compare("axis", &RadarCalibration::axis, kPi);
      compare("x", &RadarCalibration::x, HUGE_VAL);
      compare("y", &RadarCalibration::y, HUGE_VAL);
    }
    section.row({code(drive), std::to_string(given), std::to_string(within)});
  }
  section.expect("the monitor ends within the batch's intervals", outside.empty(), outside);
}

}  // namespace radarcal::experiments
