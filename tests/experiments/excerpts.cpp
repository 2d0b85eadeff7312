// Parts of the real recordings. Many hold too little to calibrate on, and must say so.
#include <array>

#include "real_drives.hpp"
#include "trials.hpp"

namespace radarcal::experiments {
namespace {

constexpr double kRadarScenesDuration = 153;  // s

Recording read_excerpt(const std::string& drive, double from, double length, bool from_zero) {
  return read_edited(drive, {}, [&](const std::string&, Scan& scan) {
    const bool inside = scan.time >= from && scan.time < from + length;
    if (from_zero) scan.time -= from;
    return inside;
  });
}

bool blames_a_radar(const Calibration& result) {
  // The other findings about a radar are remarks, after which it is still calibrated.
  return std::ranges::any_of(result.findings, [&](const Finding& one) {
    const bool is_advice = std::ranges::count(result.advice, one.message) > 0;
    return !one.radar.empty() &&
           (is_advice || one.code == "clock_jump" || one.code == "clock_drift");
  });
}

struct ExcerptTally {
  std::size_t runs = 0;
  std::size_t ok = 0;
  std::size_t blamed = 0;  ///< runs that find a fault in a radar, though none has one
  std::size_t intervals = 0;
  std::size_t covered = 0;
  double worst = 0;  ///< half-widths

  // `doubt` is that of the published value.
  void add(const Quantity& quantity, double truth, double doubt, double period) {
    if (!quantity) return;
    const double beyond = (error_of(quantity, truth, period) - doubt) / half_width_of(quantity);
    ++intervals;
    covered += beyond <= 1 ? 1 : 0;
    keep_largest(worst, beyond);
  }

  void add(const Calibration& result, const std::vector<Mount>& mounts,
           double widest_yaw_interval) {
    constexpr double kPositionDoubt = 0.05;  // m
    ++runs;
    ok += result.status == Status::ok ? 1 : 0;
    blamed += blames_a_radar(result) ? 1 : 0;
    const Mount& reference = *std::ranges::find(mounts, result.reference, &Mount::name);
    for (const RadarCalibration& radar : result.radars) {
      if (radar.name == reference.name) continue;
      const Mount truth =
          seen_from(reference, *std::ranges::find(mounts, radar.name, &Mount::name));
      const Vector2 position = position_of(truth);
      // The published yaw of nuScenes' front radar is off.
      if (reference.name != "front") add(radar.yaw, truth.yaw, widest_yaw_interval, 2 * kPi);
      add(radar.axis, angle_of(position), kPositionDoubt / position.norm(), kPi);
      add(radar.x, truth.x, kPositionDoubt, HUGE_VAL);
      add(radar.y, truth.y, kPositionDoubt, HUGE_VAL);
    }
  }
};

constexpr std::array kInputs = {"detections", "detections and gyro", "velocities"};
using Tallies = std::array<ExcerptTally, kInputs.size()>;

// The whole rig and every pair, on excerpts that overlap by two thirds.
void add_excerpts(const std::string& drive, double duration, const std::vector<double>& lengths,
                  double widest_yaw_interval, Tallies& tallies) {
  const std::vector<Mount> mounts = published(drive);
  const std::vector<YawRate> gyro = read_drive(drive, true).drives[0].yaw_rate;
  for (const double length : lengths) {
    for (int start = 0; (start + 3) * length / 3 <= duration; ++start) {
      const Recording excerpt = read_excerpt(drive, start * length / 3, length, false);
      std::array inputs = {excerpt, excerpt, velocities_only(excerpt)};
      inputs[1].drives[0].yaw_rate = gyro;
      for (std::size_t input = 0; input < inputs.size(); ++input) {
        std::vector<Recording> rigs = {inputs.at(input)};
        for (std::size_t b = 1; b < mounts.size(); ++b) {
          for (std::size_t a = 0; a < b; ++a) rigs.push_back(only_pair(rigs.front(), a, b));
        }
        const auto solve = [&](std::size_t i) { return calibrate(rigs[i], trial_options()); };
        for (const Calibration& result : run_trials(rigs.size(), solve))
          tallies.at(input).add(result, mounts, widest_yaw_interval);
      }
    }
  }
}

void add_rows(const std::string& name, const Tallies& tallies, Section& section) {
  for (std::size_t input = 0; input < tallies.size(); ++input) {
    const ExcerptTally& tally = tallies.at(input);
    section.row({name, kInputs.at(input), std::to_string(tally.runs), std::to_string(tally.ok),
                 std::to_string(tally.blamed), percent(tally.covered, tally.intervals),
                 number(tally.worst, 1)});
  }
}

// Every pair with its first radar from one of `parts` and its second from another.
void add_mixed_up(const std::string& name, const std::vector<Recording>& parts, Section& section) {
  std::vector<Recording> pairs;
  for (const Recording& first : parts) {
    for (const Recording& second : parts) {
      if (&first == &second) continue;
      for (std::size_t b = 1; b < first.drives[0].radars.size(); ++b) {
        for (std::size_t a = 0; a < b; ++a)
          pairs.push_back({{Drive{{first.drives[0].radars[a], second.drives[0].radars[b]}}}});
      }
    }
  }
  const auto results =
      run_trials(pairs.size(), [&](std::size_t i) { return calibrate(pairs[i], trial_options()); });
  const auto names_the_cause = [](const Calibration& result) {
    return std::ranges::any_of(result.findings, [](const Finding& one) {
      return one.message.find("different drives") != std::string::npos;
    });
  };
  const auto ok = std::ranges::count(results, Status::ok, &Calibration::status);
  section.row({name, std::to_string(results.size()), std::to_string(ok),
               std::to_string(std::ranges::count_if(results, names_the_cause))});
  section.expect("no pair from " + name + " ends `ok`", ok == 0, std::to_string(ok));
}

}  // namespace

void delphi(Section& section) {
  constexpr const char* kDrive = "delphi-esr";
  constexpr double kWindowLength = 200;  // s
  const std::vector<Mount> mounts = published(kDrive);
  const Mount truth = seen_from(mounts[0], mounts[1]);
  const auto cell = [](const Quantity& quantity, double right, double unit, double period) {
    if (!quantity) return std::string("–");
    return fmt::format("{:+.2f} ± {:.2f}", unit * std::remainder(quantity->value - right, period),
                       unit * half_width_of(quantity));
  };
  const Recording whole = read_drive(kDrive);
  const std::array recordings = {whole, read_drive(kDrive, true), velocities_only(whole)};
  section.table(
      {"input", "status", "yaw (°)", "x (m)", "y (m)", "200 s windows", "that blame a radar"});
  for (std::size_t input = 0; input < kInputs.size(); ++input) {
    const double first = whole.drives[0].radars[0].statistics.first_time;
    const std::vector<Calibration> windows = run_trials(21, [&](std::size_t i) {
      Recording excerpt =
          read_excerpt(kDrive, first + 25.0 * static_cast<double>(i), kWindowLength, false);
      excerpt.drives[0].yaw_rate = recordings.at(input).drives[0].yaw_rate;
      return calibrate(input == 2 ? velocities_only(excerpt) : excerpt, trial_options());
    });
    const auto blaming = std::ranges::count_if(windows, blames_a_radar);
    const Calibration result = calibrate(recordings.at(input));
    const RadarCalibration& rear = result.radars[1];
    section.row({kInputs.at(input), result.status == Status::ok ? "`ok`" : "not `ok`",
                 cell(rear.yaw, truth.yaw, degrees(1), 2 * kPi), cell(rear.x, truth.x, 1, HUGE_VAL),
                 cell(rear.y, truth.y, 1, HUGE_VAL), std::to_string(windows.size()),
                 std::to_string(blaming)});
    // The fitted mounts lack the offset of the front radar's points, which turns the rear's yaw by
    // up to 0.9 degrees. So the windows must also agree with the whole drive.
    const double error = error_of(rear.yaw, truth.yaw - (input == 2 ? 0 : radians(0.75)), 2 * kPi);
    const bool right = input == 2 ? rear.yaw && error <= half_width_of(rear.yaw)
                                  : result.status == Status::ok && error <= radians(0.4);
    const auto apart = std::ranges::count_if(windows, [&](const Calibration& window) {
      const Quantity& yaw = window.radars[1].yaw;
      return yaw && rear.yaw &&
             error_of(yaw, rear.yaw->value, 2 * kPi) >
                 std::hypot(half_width_of(yaw), half_width_of(rear.yaw));
    });
    section.expect("every window agrees with the whole drive", apart == 0, std::to_string(apart));
    section.expect(std::string("the yaw from ") + kInputs.at(input), right,
                   number(degrees(error), 2));
    section.expect("no window blames a radar", blaming == 0, std::to_string(blaming));
    if (input == 1)
      section.expect("the gyro is accepted", result.turn_signal == TurnSignal::gyro, "it is not");
  }
}

void real_excerpts(Section& section) {
  Tallies raw;
  add_excerpts(kRadarScenes, kRadarScenesDuration, {15, 30, 60, 100}, radians(0.15), raw);
  Tallies derived;
  for (const char* drive : {"nuscenes-0061", "nuscenes-0916", "nuscenes-0655"})
    add_excerpts(drive, 21, {9, 15, 21}, radians(0.6), derived);
  section.table({"recording", "input", "runs", "end `ok`", "blame a radar", "coverage", "worst"});
  add_rows("RadarScenes", raw, section);
  add_rows("nuScenes", derived, section);
  section.expect_at_most("on RadarScenes, nothing is off by more than 3 half-widths",
                         std::ranges::max(raw, {}, &ExcerptTally::worst).worst, 3);
  section.expect_at_most("nor from nuScenes' detections",
                         std::max(derived[0].worst, derived[1].worst), 3);
}

void mixed_up_drives(Section& section) {
  section.table({"recording", "pairs", "end `ok`", "ask whether the drives differ"});
  std::vector<Recording> parts;
  constexpr double kQuarter = kRadarScenesDuration / 4;
  for (const double from : {0.0, kQuarter, 2 * kQuarter, 3 * kQuarter})
    parts.push_back(read_excerpt(kRadarScenes, from, kQuarter, true));
  add_mixed_up("RadarScenes", parts, section);
  add_mixed_up(
      "nuScenes",
      {read_drive("nuscenes-0061"), read_drive("nuscenes-0916"), read_drive("nuscenes-0655")},
      section);
}

}  // namespace radarcal::experiments
