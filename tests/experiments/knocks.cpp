// Do check() and the Monitor name a knocked radar, and keep quiet otherwise?
#include <fmt/core.h>
#include <unistd.h>

#include <fstream>

#include "experiments.hpp"
#include "radarcal/check.hpp"
#include "radarcal/monitor.hpp"
#include "support/random.hpp"
#include "trials.hpp"

namespace radarcal::experiments {
namespace {

// Five radars in town, with the slow errors and the unequal speeds and clocks of real ones.
SimulateOptions town_drive(std::uint64_t seed) {
  SimulateOptions drive{.radars = car_rig(), .tyre_slip = 0.004, .seed = seed};
  Random random(derive_seed(seed, "faults"));
  for (SimulatedRadar& radar : drive.radars) {
    radar.noise.slow = 0.03;
    radar.speed_factor = 1 + random.uniform(-0.002, 0.002);
    radar.time_offset = random.uniform(-0.05, 0.05);
  }
  return drive;
}

// Trials take every radar in turn, the reference too, and both directions.
const std::string& knock_one(std::size_t trial, double time, SimulateOptions& drive) {
  SimulatedRadar& radar = drive.radars[trial % drive.radars.size()];
  radar.knock = radians(trial % 2 == 0 ? 1 : -1);
  radar.knock_time = time;
  return radar.mount.name;
}

struct CheckTrial {
  Verdict untouched = Verdict::unknown;
  Verdict knocked = Verdict::unknown;
  bool named_alone = false;
};

CheckTrial check_trial(std::size_t trial) {
  const Calibration stored = calibrate(simulate_recording(town_drive(2 * trial)), trial_options());
  SimulateOptions later = town_drive(2 * trial + 1);
  const Check untouched = check(stored, simulate_recording(later), {.threads = 1});
  const std::string name = knock_one(trial, 0, later);
  const Check knocked = check(stored, simulate_recording(later), {.threads = 1});
  const bool named_alone = std::ranges::all_of(knocked.radars, [&](const RadarCheck& radar) {
    return (radar.verdict == Verdict::moved) == (radar.name == name);
  });
  return {untouched.verdict, knocked.verdict, named_alone};
}

struct MonitorTrial {
  std::string knocked;
  double delay = kNoAnswer;  ///< s
  int false_alarms = 0;
};

MonitorTrial monitor_trial(std::size_t trial) {
  constexpr double kKnockTime = 120;  // s
  SimulateOptions drive = town_drive(trial);
  drive.duration = kKnockTime + 91;
  MonitorTrial result{knock_one(trial, kKnockTime, drive)};
  Monitor monitor;
  double next_solve = 30;
  simulate(drive, [&](const SimulatedScan& output) {
    if (result.delay != kNoAnswer) return;
    monitor.add(drive.radars[output.radar].mount.name, output.scan);
    if (output.motion.pose.time < next_solve) return;
    for (const RadarCheck& alarm : monitor.solve().alarms) {
      if (next_solve > kKnockTime && alarm.name == result.knocked) {
        result.delay = next_solve - kKnockTime;
      } else {
        ++result.false_alarms;
      }
    }
    next_solve += next_solve < kKnockTime ? 30 : 5;
  });
  return result;
}

double resident_megabytes() {
  std::ifstream pages("/proc/self/statm");
  double total = 0;
  double resident = 0;
  if (!(pages >> total >> resident)) return kNoAnswer;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

}  // namespace

void check_knocks(Section& section) {
  const std::size_t trials = section.trials(100, 4);
  const auto results = run_trials(trials, check_trial);
  const auto count = [&](Verdict CheckTrial::*drive, Verdict verdict) -> std::size_t {
    return std::ranges::count(results, verdict, drive);
  };
  const std::size_t named = std::ranges::count(results, true, &CheckTrial::named_alone);
  section.table({"second drive", "`holds`", "`unknown`", "`moved`", "that radar alone is named"});
  for (const auto drive : {&CheckTrial::untouched, &CheckTrial::knocked}) {
    const bool knocked = drive == &CheckTrial::knocked;
    section.row({knocked ? "one radar knocked by 1°" : "untouched",
                 percent(count(drive, Verdict::holds), trials),
                 percent(count(drive, Verdict::unknown), trials),
                 percent(count(drive, Verdict::moved), trials),
                 knocked ? percent(named, trials) : ""});
  }
  section.expect_share("95% of the knocks are named", share(named, trials), trials, 0.95);
  section.expect_share("98% of the untouched drives raise no alarm",
                       1 - share(count(&CheckTrial::untouched, Verdict::moved), trials), trials,
                       0.98);
}

void monitor_knocks(Section& section) {
  section.table({"seed", "knocked radar", "named after (s)", "false alarms"});
  double delay = 0;
  int false_alarms = 0;
  int seed = 0;
  for (const MonitorTrial& trial : run_trials(section.trials(5, 1), monitor_trial)) {
    section.row({std::to_string(seed++), "`" + trial.knocked + "`", number(trial.delay, 0),
                 std::to_string(trial.false_alarms)});
    keep_largest(delay, trial.delay);
    false_alarms += trial.false_alarms;
  }
  section.expect_at_most("named within 60 s", delay, 60);
  section.expect_at_most("no false alarm", false_alarms, 0);
}

void monitor_soak(Section& section) {
  constexpr double kHour = 3600;  // s
  SimulateOptions drive = town_drive(0);
  drive.duration = 10 * kHour + 1;
  Monitor monitor({.history = 60});
  std::size_t solves = 0;
  std::size_t calibrated = 0;
  int alarms = 0;
  std::vector<double> memory;  // MB at the end of each hour
  simulate(drive, [&](const SimulatedScan& output) {
    monitor.add(drive.radars[output.radar].mount.name, output.scan);
    const double time = output.motion.pose.time;
    if (time < 30 * static_cast<double>(solves + 1)) return;
    const MonitorState state = monitor.solve();
    ++solves;
    calibrated += state.enough_driven ? 1 : 0;
    alarms += state.alarms.empty() ? 0 : 1;
    for (const RadarCheck& alarm : state.alarms) {
      fmt::print("Alarm for {} at {:.0f} s\n", alarm.name, time);
    }
    if (time >= kHour * static_cast<double>(memory.size() + 1)) {
      memory.push_back(resident_megabytes());
    }
  });
  section.table({"solves", "with enough driven", "with an alarm", "memory at hour 1 (MB)",
                 "at hour 10 (MB)"});
  section.row({std::to_string(solves), std::to_string(calibrated), std::to_string(alarms),
               number(memory.front(), 1), number(memory.back(), 1)});
  section.expect_at_most("no alarm", alarms, 0);
  section.expect_at_most("memory grows by at most 10%", 100 * (memory.back() / memory.front() - 1),
                         10);
}

}  // namespace radarcal::experiments
