// Does a history date a step and find a creep, and keep quiet otherwise?
#include "experiments.hpp"
#include "radarcal/check.hpp"
#include "trials.hpp"

namespace radarcal::experiments {
namespace {

constexpr std::size_t kFortnight = 14;
constexpr double kDay = 86400;  // s

struct FortnightTrial {
  bool step_dated = false;
  bool creep_found = false;
  bool others_blamed = false;
  bool false_alarm = false;
};

/// A drive of 50 s a day. `turn` gives the degrees by which a radar is turned on a day.
template <typename Turn>
Check check_fortnight(std::uint64_t seed, double slow, const Turn& turn) {
  SimulateOptions drive{.radars = car_rig(), .duration = 50, .tyre_slip = 0.004};
  std::vector<Mount> drawing;
  for (const SimulatedRadar& radar : drive.radars) drawing.push_back(radar.mount);
  Recording recording;
  for (std::size_t day = 0; day < kFortnight; ++day) {
    drive.seed = seed * kFortnight + day;
    drive.start_time = 1.7e9 + kDay * static_cast<double>(day);
    for (std::size_t k = 0; k < drive.radars.size(); ++k) {
      drive.radars[k].noise.slow = slow;
      drive.radars[k].knock = radians(turn(k, day));
    }
    recording.drives.push_back(simulate_recording(drive).drives[0]);
  }
  return check(calibration_from_mounts(drawing), recording, {.threads = 1});
}

FortnightTrial fortnight_trial(std::size_t trial, double slow) {
  const std::size_t knocked = trial % 5;
  const std::size_t creeping = (knocked + 1 + trial / 5 % 4) % 5;
  const std::size_t knock_day = 1 + trial % (kFortnight - 1);
  const double sign = trial % 2 == 0 ? 1 : -1;
  const Check changed = check_fortnight(2 * trial, slow, [&](std::size_t radar, std::size_t day) {
    if (radar == creeping) return 0.02 * static_cast<double>(day);
    return radar == knocked && day >= knock_day ? 0.3 * sign : 0;
  });
  const Check untouched =
      check_fortnight(2 * trial + 1, slow, [](std::size_t, std::size_t) { return 0.0; });
  FortnightTrial result{changed.radars[knocked].step.value_or(Step{}).drive == knock_day,
                        changed.radars[creeping].creep.has_value()};
  for (std::size_t k = 0; k < changed.radars.size(); ++k) {
    const RadarCheck& radar = changed.radars[k];
    result.others_blamed |= k != knocked && k != creeping && (radar.step || radar.creep);
    result.false_alarm |= untouched.radars[k].step || untouched.radars[k].creep;
  }
  return result;
}

}  // namespace

void history_fortnights(Section& section) {
  section.table({"drifting errors (m/s)", "fortnights of each kind", "the step is dated",
                 "the creep is found", "a third radar is named", "an untouched rig shows either"});
  for (const double slow : {0.0, 0.03}) {
    const std::size_t trials = slow == 0 ? 30 : 10;
    const auto results =
        run_trials(trials, [&](std::size_t trial) { return fortnight_trial(trial, slow); });
    const auto count = [&](bool FortnightTrial::*outcome) -> std::size_t {
      return std::ranges::count(results, true, outcome);
    };
    const std::size_t dated = count(&FortnightTrial::step_dated);
    const std::size_t found = count(&FortnightTrial::creep_found);
    const std::size_t alarms = count(&FortnightTrial::false_alarm);
    section.row({number(slow, 2), std::to_string(trials), percent(dated, trials),
                 percent(found, trials), percent(count(&FortnightTrial::others_blamed), trials),
                 percent(alarms, trials)});
    section.expect_share(std::string(slow > 0 ? "with" : "without") +
                             " drift, 98% of the untouched rigs show neither",
                         1 - share(alarms, trials), trials, 0.98);
    if (slow > 0) continue;
    section.expect_share("without drift, 95% of the steps are dated", share(dated, trials), trials,
                         0.95);
    section.expect_share("without drift, 95% of the creeps are found", share(found, trials), trials,
                         0.95);
  }
}

}  // namespace radarcal::experiments
