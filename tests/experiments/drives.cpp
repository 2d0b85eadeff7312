// Many simulated drives: do the intervals hold, and does the status tell the truth?
#include <fmt/core.h>
#include <Eigen/LU>

#include <array>
#include <stdexcept>

#include "../ideal_radars.hpp"
#include "experiments.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"
#include "trials.hpp"
#include "write/output/names.hpp"

namespace radarcal::experiments {
namespace {

enum class Layout { random_pair, same_side_pair, five };

/// Whether a drive of a kind has to end ok, may do so, or must not.
enum class Turns { plenty, few, degenerate };

struct DriveKind {
  const char* name;
  Turns turns;
  Trajectory trajectory;
  double duration;  ///< s
  /// Its drives take these in turn.
  std::vector<Layout> layouts;
  std::size_t count;
};

const std::vector<DriveKind>& drive_kinds() {
  using enum Layout;
  using enum Turns;
  static const std::vector<DriveKind> kKinds = {
      {"car in town, pair", plenty, Trajectory::town, 120, {random_pair}, 120},
      {"car in town, pair on one side", plenty, Trajectory::town, 120, {same_side_pair}, 80},
      {"car in town, five radars", plenty, Trajectory::town, 120, {five}, 60},
      {"figure of eight", plenty, Trajectory::figure_of_eight, 60, {random_pair, five}, 40},
      {"robot, pair", plenty, Trajectory::robot, 120, {random_pair}, 80},
      {"robot, five radars", plenty, Trajectory::robot, 60, {five}, 40},
      {"one turn", few, Trajectory::town, 20, {random_pair, same_side_pair, five}, 72},
      {"one-way oval", few, Trajectory::oval, 60, {random_pair, five}, 32},
      {"standstill", degenerate, Trajectory::standstill, 30, {random_pair, five}, 16},
      {"straight road", degenerate, Trajectory::straight, 60, {random_pair, five}, 32},
      {"one circle", degenerate, Trajectory::circle, 60, {random_pair, five}, 32},
      {"too short", degenerate, Trajectory::town, 2, {random_pair, five}, 16}};
  return kKinds;
}

// A drive's seed is this times the index of its kind, plus its own number.
constexpr std::uint64_t kSeedsPerKind = 1000;

std::vector<SimulatedRadar> draw_rig(Layout layout, bool robot, Random& random) {
  std::vector<SimulatedRadar> radars = robot ? robot_rig() : car_rig();
  if (layout == Layout::five) return radars;
  radars.resize(2);
  Mount& a = radars[0].mount;
  Mount& b = radars[1].mount;
  a.name = "a";
  b.name = "b";
  if (layout == Layout::same_side_pair) {
    const double side = random.uniform() < 0.5 ? 1 : -1;
    a = {a.name, 3.4, 0.8 * side, side * radians(random.uniform(40, 90)), a.z};
    b = {b.name, -0.8, 0.8 * side, side * radians(random.uniform(90, 140)), b.z};
    return radars;
  }
  do {
    for (Mount* mount : {&a, &b}) {
      mount->x = robot ? random.uniform(-0.6, 0.6) : random.uniform(-1, 3.8);
      mount->y = robot ? random.uniform(-0.4, 0.4) : random.uniform(-0.9, 0.9);
      mount->yaw = random.uniform(-kPi, kPi);
    }
  } while ((position_of(a) - position_of(b)).norm() < (robot ? 0.5 : 1));
  return radars;
}

// Gives each radar but the first a clock of its own.
void draw_time_offsets(double largest, Random& random, SimulateOptions& drive) {
  for (std::size_t radar = 1; radar < drive.radars.size(); ++radar) {
    drive.radars[radar].time_offset = random.uniform(-largest, largest);
  }
}

void draw_faults(Random& random, SimulateOptions& drive) {
  const auto one_in = [&](std::uint32_t count) { return random.below(count) == 0; };
  SimulatedNoise noise;
  if (one_in(2)) noise.slow = random.uniform(0.02, 0.05);
  noise.heavy_tails = one_in(4);
  if (one_in(4)) noise.understated = 4;
  for (SimulatedRadar& radar : drive.radars) {
    radar.noise = noise;
    radar.speed_factor = 1 + random.uniform(-0.002, 0.002);
  }
  draw_time_offsets(one_in(2) ? 1 : 0.05, random, drive);
  if (one_in(2)) drive.tyre_slip = 0.004;
}

SimulateOptions mixed_drive(std::uint64_t seed) {
  const std::size_t index = seed / kSeedsPerKind;
  if (index >= drive_kinds().size()) throw std::runtime_error("no mixed drive has this seed");
  const DriveKind& kind = drive_kinds()[index];
  Random random(derive_seed(seed, "mixed"));
  SimulateOptions drive{.radars = draw_rig(kind.layouts[seed % kind.layouts.size()],
                                           kind.trajectory == Trajectory::robot, random),
                        .trajectory = kind.trajectory,
                        .duration = kind.duration,
                        .detections = random.uniform() < 0.5,
                        .seed = seed};
  draw_faults(random, drive);
  if (random.below(3) == 0) {
    drive.gyro = SimulatedGyro{.bias = random.uniform(-0.005, 0.005),
                               .time_offset = random.uniform(-0.15, 0.15)};
  }
  return drive;
}

// These radars have noise and unequal speeds. Priors on errors that they lack would only add width.
CalibrateOptions mixed_options() {
  CalibrateOptions options = trial_options();
  options.priors = testing::ideal_radars();
  options.priors.all.doppler_scale = 0.002;
  return options;
}

constexpr std::array kQuantities = {"yaw", "axis", "x", "y", "time offset"};

/// One reported quantity against the truth.
struct Score {
  std::size_t quantity = 0;  ///< index into kQuantities
  std::size_t radar = 0;
  double error = 0;
  double half_widths = 0;
  bool covered = false;
};

std::vector<Score> score(const SimulateOptions& drive, const Calibration& result) {
  std::vector<Score> scores;
  for (std::size_t k = 1; k < drive.radars.size(); ++k) {
    const auto add = [&](std::size_t quantity, const Quantity& given, double truth, double period) {
      if (!given) return;
      const double error = std::remainder(given->value - truth, period);
      const double nearest_truth = given->value - error;
      scores.push_back({quantity, k, error, std::abs(error) / half_width_of(given),
                        given->low <= nearest_truth && nearest_truth <= given->high});
    };
    const Mount truth = true_mount(drive, k);
    const RadarCalibration& radar = result.radars[k];
    add(0, radar.yaw, truth.yaw, 2 * kPi);
    add(1, radar.axis, angle_of(position_of(truth)), kPi);
    add(2, radar.x, truth.x, HUGE_VAL);
    add(3, radar.y, truth.y, HUGE_VAL);
    add(4, radar.time_offset, drive.radars[k].time_offset, HUGE_VAL);
  }
  return scores;
}

struct Outcome {
  std::uint64_t seed = 0;
  bool ok = false;
  std::vector<Score> scores;

  const DriveKind& kind() const { return drive_kinds()[seed / kSeedsPerKind]; }
};

struct Tally {
  void add(const Score& one, bool in_ok_drive) {
    errors.push_back(one.half_widths);
    covered += one.covered ? 1 : 0;
    if (in_ok_drive) keep_largest(worst_ok, one.half_widths);
  }
  std::string coverage() const { return percent(covered, errors.size()); }
  std::string worst() const { return worst_ok < 0 ? "–" : number(worst_ok, 2); }

  std::vector<double> errors;  ///< half-widths
  std::size_t covered = 0;
  double worst_ok = -1;  ///< half-widths; negative where no drive was ok
};

void tabulate_kinds(const std::vector<Outcome>& outcomes, Section& section) {
  section.table({"drive", "duration (s)", "drives", "end `ok`", "coverage", "worst when `ok`"});
  for (const DriveKind& kind : drive_kinds()) {
    Tally tally;
    std::size_t drives = 0;
    std::size_t ok = 0;
    for (const Outcome& outcome : outcomes) {
      if (&outcome.kind() != &kind) continue;
      ++drives;
      ok += outcome.ok ? 1 : 0;
      for (const Score& one : outcome.scores) tally.add(one, outcome.ok);
    }
    const char* mark = kind.turns == Turns::few          ? " (few turns)"
                       : kind.turns == Turns::degenerate ? " (degenerate)"
                                                         : "";
    section.row({std::string(kind.name) + mark, number(kind.duration, 0), std::to_string(drives),
                 std::to_string(ok), tally.coverage(), tally.worst()});
  }
}

// Returns the tally of all quantities.
Tally tabulate_quantities(const std::vector<Outcome>& outcomes, Section& section) {
  std::array<Tally, kQuantities.size()> tallies;
  Tally all;
  for (const Outcome& outcome : outcomes) {
    for (const Score& one : outcome.scores) {
      tallies.at(one.quantity).add(one, outcome.ok);
      all.add(one, outcome.ok);
    }
  }
  section.table({"quantity", "intervals", "coverage", "worst when `ok`"});
  const auto add_row = [&](const char* name, const Tally& tally) {
    section.row({name, std::to_string(tally.errors.size()), tally.coverage(), tally.worst()});
  };
  Plot plot{{"error (half-widths of its interval)", {0, 0.5, 1, 1.5, 2}},
            {"estimates within it (%)", {0, 25, 50, 75, 95, 100}}};
  for (std::size_t q = 0; q < tallies.size(); ++q) {
    add_row(kQuantities.at(q), tallies.at(q));
    plot.curves.push_back(
        {kQuantities.at(q), q + 1, Stroke::solid, cumulative(tallies.at(q).errors, 2)});
  }
  add_row("all", all);
  section.plot("coverage", plot);
  return all;
}

void expect_honest_status(const std::vector<Outcome>& outcomes, Section& section) {
  std::string far_off;
  std::string falsely_ok;
  std::string withheld;
  std::size_t excited = 0;
  std::size_t excited_ok = 0;
  for (const Outcome& outcome : outcomes) {
    const std::string seed = fmt::format(" {}", outcome.seed);
    const auto is_far = [](const Score& one) { return !(one.half_widths <= 3); };
    if (outcome.ok && std::ranges::any_of(outcome.scores, is_far)) far_off += seed;
    // The targets show positions on straight road too.
    const bool from_targets =
        outcome.kind().trajectory == Trajectory::straight && mixed_drive(outcome.seed).detections;
    if (outcome.ok && outcome.kind().turns == Turns::degenerate && !from_targets)
      falsely_ok += seed;
    if (outcome.kind().turns != Turns::plenty) continue;
    ++excited;
    excited_ok += outcome.ok ? 1 : 0;
    if (!outcome.ok) withheld += seed;
  }
  section.expect("no `ok` drive is off by more than 3 half-widths", far_off.empty(),
                 "seeds" + far_off);
  section.expect("no degenerate drive ends `ok`", falsely_ok.empty(), "seeds" + falsely_ok);
  section.expect_share("98% of the well-excited drives end `ok`", share(excited_ok, excited),
                       excited, 0.98);
  if (!withheld.empty()) fmt::print("Well excited, but not ok: seeds{}\n", withheld);
}

// Degrees: the Cramér-Rao bound on one radar's yaw from its velocities h, were the platform's
// motion known. By the yaw, h changes along J h; by the position, in any direction times the yaw
// rate.
double yaw_bound(const SimulateOptions& drive, const Track& track, double time_offset) {
  std::vector<double> times;
  times.reserve(track.velocities.size());
  for (const EgoVelocity& h : track.velocities)
    times.push_back(std::max(0.0, h.time + time_offset));
  const std::vector<TrueMotion> motion = true_motion(drive, times);
  double of_yaw = 0;
  Vector2 shared(0, 0);
  Matrix2 of_position = Matrix2::Zero();
  for (std::size_t j = 0; j < motion.size(); ++j) {
    const EgoVelocity& h = track.velocities[j];
    const Matrix2 weight = Matrix2{{h.cov_xx, h.cov_xy}, {h.cov_xy, h.cov_yy}}.inverse();
    const Vector2 by_yaw = left_of({h.vx, h.vy});
    of_yaw += by_yaw.dot(weight * by_yaw);
    shared += motion[j].yaw_rate * (weight * by_yaw);
    of_position += square(motion[j].yaw_rate) * weight;
  }
  return degrees(1 / std::sqrt(of_yaw - shared.dot(of_position.inverse() * shared)));
}

// Draws of the largest yaw error against the first radar, for an estimator that reaches the bound.
std::vector<double> ideal_yaw_errors(const SimulateOptions& drive, const Recording& recording,
                                     Random& random) {
  std::vector<double> bounds;
  for (std::size_t k = 0; k < drive.radars.size(); ++k) {
    bounds.push_back(yaw_bound(drive, recording.drives[0].radars[k], drive.radars[k].time_offset));
  }
  std::vector<double> draws(100, 0);
  for (double& worst : draws) {
    const double first = bounds[0] * random.normal();
    for (std::size_t k = 1; k < bounds.size(); ++k) {
      keep_largest(worst, std::abs(bounds[k] * random.normal() - first));
    }
  }
  return draws;
}

/// The largest over a rig's radars.
struct RigError {
  double yaw = 0;          ///< degrees
  double position = 0;     ///< m
  double time_offset = 0;  ///< ms
  std::vector<double> ideal_yaws;
};

RigError five_radar_error(bool robot, std::uint64_t seed) {
  SimulateOptions drive{.radars = robot ? robot_rig() : car_rig(),
                        .trajectory = robot ? Trajectory::robot : Trajectory::town,
                        .seed = seed};
  Random random(derive_seed(seed, "clocks"));
  draw_time_offsets(1, random, drive);
  const Recording recording = simulate_recording(drive);
  const Calibration result = calibrate(recording, trial_options());
  RigError worst{.ideal_yaws = ideal_yaw_errors(drive, recording, random)};
  for (std::size_t k = 1; k < drive.radars.size(); ++k) {
    const MountError error = error_of(result.radars[k], true_mount(drive, k));
    keep_largest(worst.yaw, error.yaw);
    keep_largest(worst.position, error.position);
    keep_largest(worst.time_offset,
                 1000 * error_of(result.radars[k].time_offset, drive.radars[k].time_offset));
  }
  return worst;
}

enum class Answer { right, withheld, wrong };

// The false answer is tens of degrees away, so the default limits tell the two apart.
Answer answer_for_a_car(bool detections, std::uint64_t seed) {
  Random random(derive_seed(seed, "two answers"));
  SimulateOptions drive{.radars = draw_rig(Layout::random_pair, false, random),
                        .detections = detections,
                        .seed = seed};
  const Calibration result = calibrate(simulate_recording(drive), trial_options());
  if (result.status != Status::ok) return Answer::withheld;
  const MountError error = error_of(result.radars[1], true_mount(drive, 1));
  return error.yaw < 3 && error.axis < 20 ? Answer::right : Answer::wrong;
}

}  // namespace

void mixed_drives(Section& section) {
  std::vector<std::uint64_t> seeds;
  for (std::size_t kind = 0; kind < drive_kinds().size(); ++kind) {
    const std::size_t count = drive_kinds()[kind].count;
    for (std::size_t i = 0; i < section.trials(count, count / 8); ++i) {
      seeds.push_back(kind * kSeedsPerKind + i);
    }
  }
  const auto outcomes = run_trials(seeds.size(), [&](std::size_t i) {
    const SimulateOptions drive = mixed_drive(seeds[i]);
    const Calibration result = calibrate(simulate_recording(drive), mixed_options());
    return Outcome{seeds[i], result.status == Status::ok, score(drive, result)};
  });
  tabulate_kinds(outcomes, section);
  const Tally all = tabulate_quantities(outcomes, section);
  const double coverage = share(all.covered, all.errors.size());
  // The errors of one drive go together, so each drive counts as one trial.
  section.expect_share("coverage of at least 92%", coverage, seeds.size(), 0.92);
  if (!section.quick()) section.expect_at_most("and of at most 99%", 100 * coverage, 99);
  expect_honest_status(outcomes, section);
}

std::string describe_mixed_drive(std::uint64_t seed) {
  const SimulateOptions drive = mixed_drive(seed);
  const SimulatedNoise& noise = drive.radars[0].noise;
  std::string text = fmt::format(
      "{}: detections {}, gyro {}, tyre slip {}, slow error {:.3f} m/s, heavy tails {}, "
      "understated {}\n",
      drive_kinds()[seed / kSeedsPerKind].name, drive.detections, drive.gyro.has_value(),
      drive.tyre_slip, noise.slow, noise.heavy_tails, noise.understated);
  for (const SimulatedRadar& radar : drive.radars) {
    text += fmt::format("  {}: x {:.3f} m, y {:.3f} m, yaw {:.2f}°, {:+.3f} s, speed {:.4f}\n",
                        radar.mount.name, radar.mount.x, radar.mount.y, degrees(radar.mount.yaw),
                        radar.time_offset, radar.speed_factor);
  }
  const Calibration result = calibrate(simulate_recording(drive), mixed_options());
  text += fmt::format("{}, turn signal {}; errors in rad, m and s:\n", io::name_of(result.status),
                      io::name_of(result.turn_signal));
  for (const Score& one : score(drive, result)) {
    text += fmt::format("  {} {}: {:+.5f}, {:.2f} half-widths\n", result.radars[one.radar].name,
                        kQuantities.at(one.quantity), one.error, one.half_widths);
  }
  for (const std::string& advice : result.advice) text += advice + "\n";
  return text;
}

void two_answers(Section& section) {
  section.table({"input", "drives", "true answer", "not `ok`", "false answer"});
  for (const bool detections : {false, true}) {
    const std::size_t trials = section.trials(100, detections ? 4 : 40);
    const auto answers =
        run_trials(trials, [&](std::size_t seed) { return answer_for_a_car(detections, seed); });
    const auto count = [&](Answer answer) -> std::size_t {
      return std::ranges::count(answers, answer);
    };
    const std::string input = detections ? "detections" : "velocities";
    section.row({input, std::to_string(trials), std::to_string(count(Answer::right)),
                 std::to_string(count(Answer::withheld)), std::to_string(count(Answer::wrong))});
    section.expect_share("the true answer in 99% from " + input,
                         share(count(Answer::right), trials), trials, 0.99);
  }
}

void five_radars(Section& section) {
  const std::size_t trials = section.trials(100, 4);
  section.table({"platform", "drives", "yaw (°)", "its bound (°)", "position (cm)",
                 "time offset (ms)", "within all three bounds"});
  for (const bool robot : {false, true}) {
    const auto errors =
        run_trials(trials, [&](std::size_t seed) { return five_radar_error(robot, seed); });
    const std::size_t within = std::ranges::count_if(errors, [](const RigError& one) {
      return one.yaw <= 0.05 && one.position <= 0.03 && one.time_offset <= 10;
    });
    const auto tail = [&](double RigError::*field) {
      return quantile(column(errors, field), 0.95);
    };
    std::vector<double> ideal;
    for (const RigError& one : errors) {
      ideal.insert(ideal.end(), one.ideal_yaws.begin(), one.ideal_yaws.end());
    }
    const std::string platform = robot ? "robot" : "car";
    section.row({platform, std::to_string(trials), number(tail(&RigError::yaw), 3),
                 number(quantile(ideal, 0.95), 3), number(100 * tail(&RigError::position), 2),
                 number(tail(&RigError::time_offset), 1), percent(within, trials)});
    section.expect_share("0.05°, 3 cm and 10 ms in 95% of the " + platform + "'s drives",
                         share(within, trials), trials, 0.95);
  }
}

}  // namespace radarcal::experiments
