// Real radars' errors, one at a time and together, from the simulator's physics.
#include <fmt/core.h>

#include <array>
#include <functional>

#include "experiments.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"
#include "trials.hpp"

namespace radarcal::experiments {
namespace {

// Changes one radar, by a size that is drawn for it. `share` is one for the effect alone.
using Apply = std::function<void(SimulatedRadar&, double share, Random&)>;

struct Effect {
  const char* name;
  Apply to_radar;
  std::function<void(SimulateOptions&, double share)> to_drive = {};
  bool must_stay_tight = false;
};

double either_way(Random& random) { return random.below(2) == 0 ? 1 : -1; }

const std::vector<Effect>& effects() {
  using R = SimulatedRadar&;
  static const std::vector<Effect> kEffects = {
      {"none", {}},
      {"Doppler bias, 0.05 m/s",
       [](R r, double s, Random&) { r.errors.doppler_bias = 0.05 * s; },
       {},
       true},
      {"Doppler scale, 2%", [](R r, double s, Random&) { r.speed_factor = 1 + 0.02 * s; }},
      {"Doppler lag, 50 ms", [](R r, double s, Random&) { r.errors.doppler_lag = 0.05 * s; }},
      {"azimuth scale, 2%",
       [](R r, double s, Random&) { r.errors.azimuth_scale = 1 + 0.02 * s; },
       {},
       true},
      {"azimuth curve, 0.4° RMS",
       [](R r, double s, Random&) { r.errors.azimuth_curve = radians(0.4) * s; }},
      {"objects 2 m above or below",
       [](R r, double s, Random&) { r.errors.target_height = 2 * s; }},
      {"2D radars tilted by 3°",
       [](R r, double s, Random& random) {
         r.mount.roll = radians(3) * s * either_way(random);
         r.mount.pitch = radians(3) * s * either_way(random);
       }},
      {"a tracker's lever arm, 0.3 m",
       [](R r, double s, Random& random) {
         r.errors.tracker_lever = 0.3 * s * either_way(random);
         r.errors.tracker_grid = 0.2;
       }},
      {"drift, 0.02 m/s ahead and 0.2 sideways",
       [](R r, double s, Random&) {
         r.noise.slow = 0.02 * s;
         r.noise.slow_sideways = 0.2 * s;
       }},
      {"gyro scale, 2%",
       {},
       [](SimulateOptions& drive, double s) { drive.gyro = SimulatedGyro{.scale = 1 + 0.02 * s}; }},
      {"a clock drifts by 0.5 ms a second",
       {},
       [](SimulateOptions& drive, double s) { drive.radars[1].clock_drift = 5e-4 * s; }},
      {"a clock jumps by 0.2 s", {}, [](SimulateOptions& drive, double s) {
         drive.radars[2].clock_jump = -0.2 * s;
         drive.radars[2].clock_jump_time = 70;
       }}};
  return kEffects;
}

SimulateOptions town(std::uint64_t seed) {
  const std::vector<SimulatedRadar> car = car_rig();
  return {.radars = {car[0], car[2], car[3]}, .tyre_slip = 0.004, .seed = seed};
}

void apply(const Effect& effect, double share, SimulateOptions& drive) {
  Random random(derive_seed(drive.seed, effect.name));
  for (SimulatedRadar& radar : drive.radars) {
    if (effect.to_radar) effect.to_radar(radar, share, random);
  }
  if (effect.to_drive) effect.to_drive(drive, share);
}

// Each error is drawn from its default prior.
SimulateOptions drawn_from_priors(std::uint64_t seed) {
  SimulateOptions drive = town(seed);
  Random random(derive_seed(seed, "priors"));
  const double common = 0.01 * random.normal();
  for (SimulatedRadar& radar : drive.radars) {
    radar.speed_factor = 1 + common + 0.003 * random.normal();
    radar.errors = {.doppler_bias = 0.03 * random.normal(),
                    .doppler_lag = std::abs(0.03 * random.normal()),
                    .azimuth_scale = 1 + 0.005 * random.normal(),
                    .azimuth_curve = radians(0.25),
                    .target_height = 1.4 * std::sqrt(std::abs(random.normal()))};
    radar.mount.roll = radians(2) * random.normal();
    radar.mount.pitch = radians(2) * random.normal();
    radar.noise.slow = 0.03;
    radar.time_offset = &radar == drive.radars.data() ? 0 : random.uniform(-0.1, 0.1);
  }
  if (seed % 2 == 0)
    drive.gyro =
        SimulatedGyro{.bias = 0.003 * random.normal(), .scale = 1 + 0.01 * random.normal()};
  return drive;
}

constexpr std::array kKinds = {"yaw (°)", "position (cm)", "time offset (ms)"};
constexpr std::array kUnits = {degrees(1), 100.0, 1000.0};
// In those units: an error this small does not matter, whatever its interval.
constexpr std::array kHarmless = {0.05, 2.0, 10.0};

struct ErrorTally {
  std::array<std::vector<double>, kKinds.size()> errors;
  std::array<std::vector<double>, kKinds.size()> widths;
  std::size_t ok = 0;
  std::string far_off;

  void add(std::size_t kind, const Quantity& quantity, double truth, std::uint64_t seed) {
    if (!quantity) return;
    errors[kind].push_back(kUnits[kind] *
                           error_of(quantity, truth, kind == 0 ? 2 * kPi : HUGE_VAL));
    widths[kind].push_back(kUnits[kind] * half_width_of(quantity));
    if (errors[kind].back() <= std::max(kHarmless[kind], 3 * widths[kind].back())) return;
    far_off += fmt::format(" seed {}: {} {:.3f} ± {:.3f};", seed, kKinds[kind], errors[kind].back(),
                           widths[kind].back());
  }
  std::size_t covered(std::size_t kind) const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < errors[kind].size(); ++i)
      count += errors[kind][i] <= widths[kind][i] ? 1 : 0;
    return count;
  }
};

ErrorTally tally_of(std::size_t seeds, const std::function<SimulateOptions(std::uint64_t)>& draw) {
  const std::vector<Calibration> results = run_trials(seeds, [&](std::size_t seed) {
    return calibrate(simulate_recording(draw(seed)), trial_options());
  });
  ErrorTally tally;
  for (std::size_t seed = 0; seed < seeds; ++seed) {
    const SimulateOptions drive = draw(seed);
    tally.ok += results[seed].status == Status::ok ? 1 : 0;
    for (std::size_t k = 1; k < drive.radars.size(); ++k) {
      const RadarCalibration& radar = results[seed].radars[k];
      const Mount truth = true_mount(drive, k);
      tally.add(0, radar.yaw, truth.yaw, seed);
      tally.add(1, radar.x, truth.x, seed);
      tally.add(1, radar.y, truth.y, seed);
      tally.add(2, radar.time_offset, drive.radars[k].time_offset, seed);
    }
  }
  return tally;
}

}  // namespace

void radars_errors(Section& section) {
  section.table({"effect", "end `ok`", kKinds[0], kKinds[1], kKinds[2], "far off"});
  std::string far_off;
  double tightest = 0;
  const auto add_row = [&](const std::string& name, const ErrorTally& tally, std::size_t seeds) {
    std::vector<std::string> cells = {name, percent(tally.ok, seeds)};
    for (std::size_t kind = 0; kind < kKinds.size(); ++kind) {
      const int decimals = kind == 0 ? 3 : 1;
      cells.push_back(number(quantile(tally.errors[kind], 1), decimals) + " (" +
                      number(median(tally.widths[kind]), decimals) + ")");
    }
    cells.push_back(std::to_string(std::ranges::count(tally.far_off, ';')));
    section.row(cells);
    if (!tally.far_off.empty()) far_off += " " + name + ":" + tally.far_off;
  };
  const std::size_t seeds = section.trials(20, 2);
  for (const Effect& effect : effects()) {
    const ErrorTally tally = tally_of(seeds, [&](std::uint64_t seed) {
      SimulateOptions drive = town(seed);
      apply(effect, 1, drive);
      return drive;
    });
    add_row(effect.name, tally, seeds);
    if (effect.must_stay_tight) keep_largest(tightest, quantile(tally.errors[0], 1));
  }
  add_row("all, at half these sizes",
          tally_of(seeds,
                   [](std::uint64_t seed) {
                     SimulateOptions drive = town(seed);
                     for (const Effect& effect : effects()) apply(effect, 0.5, drive);
                     return drive;
                   }),
          seeds);
  section.expect("no value is far off", far_off.empty(), far_off);
  section.expect_at_most("with a Doppler bias or an azimuth scale, yaws within 0.1°", tightest,
                         0.1);
}

void errors_from_priors(Section& section) {
  const ErrorTally tally = tally_of(section.trials(120, 6), drawn_from_priors);
  section.table({"quantity", "intervals", "coverage", "median error", "median half-width"});
  for (std::size_t kind = 0; kind < kKinds.size(); ++kind) {
    const std::size_t count = tally.errors[kind].size();
    const std::size_t covered = tally.covered(kind);
    section.row({kKinds[kind], std::to_string(count), percent(covered, count),
                 number(median(tally.errors[kind]), 3), number(median(tally.widths[kind]), 3)});
    section.expect_share(std::string(kKinds[kind]) + " covered in 92%", share(covered, count),
                         count, 0.92);
    section.expect_share(std::string(kKinds[kind]) + " covered in at most 99%",
                         share(count - covered, count), count, 0.01);
  }
  section.expect("no value is far off", tally.far_off.empty(), tally.far_off);
}

}  // namespace radarcal::experiments
