// The paper's simulation studies.
#include <fmt/core.h>
#include <Eigen/LU>

#include <array>
#include <complex>

#include "experiments.hpp"
#include "radarcal/pair.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"
#include "trials.hpp"

namespace radarcal::experiments {
namespace {

// Two synchronous radars that report velocities with white noise.
SimulateOptions paper_drive(double duration, double sigma, std::uint64_t seed) {
  SimulateOptions drive{.radars = pair_rig(),
                        .trajectory = Trajectory::periodic,
                        .duration = duration,
                        .detections = false,
                        .seed = seed};
  for (SimulatedRadar& radar : drive.radars) radar.noise.velocity = sigma;
  return drive;
}

CalibrateOptions synchronous_options(bool paper) {
  CalibrateOptions options = unlimited_options(paper);
  options.time_offsets["right"] = 0;
  return options;
}

Vector2 planar(const EgoVelocity& velocity) { return {velocity.vx, velocity.vy}; }

// A pair of scans measures h_a = v and h_b = R(-yaw) (v + w J u), with u along the axis and w the
// yaw rate times the baseline. The unknown v and w can explain any change of these four numbers
// except along n = (-u, R(-yaw) u) / sqrt(2). Along n, their derivative is (u x v + w) / sqrt(2) by
// the yaw and -w / sqrt(2) by the axis, and the Fisher information is the sum of the outer
// products.
MountError cramer_rao_bound(const SimulateOptions& drive) {
  const Vector2 baseline = position_of(true_mount(drive, 1));
  const Vector2 along = baseline / baseline.norm();
  const double variance = square(drive.radars[0].noise.velocity);
  Matrix2 information = Matrix2::Zero();
  simulate(drive, [&](const SimulatedScan& scan) {
    if (scan.radar != 0) return;
    const double w = scan.motion.yaw_rate * baseline.norm();
    const Vector2 slopes(cross(along, planar(scan.true_velocity)) + w, -w);
    information += 0.5 / variance * slopes * slopes.transpose();
  });
  const Matrix2 covariance = information.inverse();
  return {degrees(std::sqrt(covariance(0, 0))), degrees(std::sqrt(covariance(1, 1)))};
}

/// Degrees, for one angle in one cell of the grid. The arrays hold the default and `paper`.
struct AngleErrors {
  double bound = 0;
  std::array<double, 2> rms{};
  std::array<double, 2> median{};
};

struct Cell {
  double duration = 0;
  double sigma = 0;
  AngleErrors yaw;
  AngleErrors axis;
};

Cell run_cell(double duration, double sigma, std::size_t trials) {
  const std::uint64_t cell_seed = derive_seed(0, fmt::format("{} s, {} m/s", duration, sigma));
  const MountError bound = cramer_rao_bound(paper_drive(duration, sigma, 0));
  Cell cell{duration, sigma, {bound.yaw}, {bound.axis}};
  for (const bool paper : {false, true}) {
    const auto errors = run_trials(trials, [&](std::size_t trial) {
      const SimulateOptions drive = paper_drive(duration, sigma, cell_seed + trial);
      const Calibration result = calibrate(simulate_recording(drive), synchronous_options(paper));
      return error_of(batch_answer(result)[1], true_mount(drive, 1));
    });
    const auto summarise = [&](const std::vector<double>& values, AngleErrors& angle) {
      angle.rms.at(paper ? 1 : 0) = rms(values);
      angle.median.at(paper ? 1 : 0) = median(values);
    };
    summarise(column(errors, &MountError::yaw), cell.yaw);
    summarise(column(errors, &MountError::axis), cell.axis);
  }
  return cell;
}

Plot grid_plot(const std::vector<Cell>& cells, AngleErrors Cell::*angle, const PlotAxis& errors) {
  Plot plot{{"duration (s)", {15, 30, 60, 120}, true},
            errors,
            {{"default", 0, Stroke::circles}, {"--paper", 0, Stroke::crosses}}};
  std::size_t colour = 0;
  for (const Cell& cell : cells) {
    if (cell.duration == cells.front().duration) {
      plot.curves.push_back({fmt::format("bound, σ = {} m/s", cell.sigma), ++colour});
      plot.curves.push_back({"", colour, Stroke::circles});
      plot.curves.push_back({"", colour, Stroke::crosses});
    }
    const auto curves = plot.curves.end() - 3;
    curves[0].points.emplace_back(cell.duration, (cell.*angle).bound);
    curves[1].points.emplace_back(cell.duration, (cell.*angle).rms[0]);
    curves[2].points.emplace_back(cell.duration, (cell.*angle).rms[1]);
  }
  return plot;
}

void expect_grid(const std::vector<Cell>& cells, std::size_t trials, Section& section) {
  // The relative standard error of an RMS is 1 / sqrt(2 n). A quick run is allowed three of them.
  const double slack = section.quick() ? 1 + 3 / std::sqrt(2 * static_cast<double>(trials)) : 1;
  double yaw = 0;
  double axis = 0;
  for (const std::size_t method : {0U, 1U}) {
    double ratio = 0;
    for (const Cell& cell : cells) {
      keep_largest(ratio, cell.yaw.rms.at(method) / cell.yaw.bound);
      keep_largest(ratio, cell.axis.rms.at(method) / cell.axis.bound);
      keep_largest(yaw, cell.yaw.median.at(method));
      keep_largest(axis, cell.axis.median.at(method));
    }
    section.expect_at_most(fmt::format("RMS within 1.3 times the bound in every cell, {}",
                                       method == 0 ? "by default" : "with `--paper`"),
                           ratio, 1.3 * slack);
  }
  section.expect_at_most("every median yaw within 3°", yaw, 3 * slack);
  section.expect_at_most("every median axis within 2°", axis, 2 * slack);
}

struct VelocityErrors {
  std::vector<double> raw;
  std::vector<double> fused;
};

VelocityErrors velocity_errors(const SimulateOptions& drive, std::size_t radar, bool paper) {
  VelocityErrors errors;
  std::vector<Vector2> truth;
  simulate(drive, [&](const SimulatedScan& scan) {
    if (scan.radar != radar) return;
    truth.push_back(planar(scan.true_velocity));
    errors.raw.push_back((planar(scan.velocity) - truth.back()).norm());
  });
  CalibrateOptions options = unlimited_options(paper);
  options.reference = drive.radars[radar].mount.name;
  options.time_offsets[drive.radars[1 - radar].mount.name] = 0;
  options.motion = true;
  for (const Motion& motion : calibrate(simulate_recording(drive), options).motion) {
    const auto scan = static_cast<std::size_t>(std::lround(motion.time * drive.radars[radar].rate));
    errors.fused.push_back((Vector2(motion.vx, motion.vy) - truth.at(scan)).norm());
  }
  return errors;
}

// The paper's batch alone, with none of the search that calibrate() does first.
MountError batch_from(const SimulateOptions& drive, double yaw_off, double axis_off) {
  const Recording recording = simulate_recording(drive);
  const std::vector<Track>& tracks = recording.drives[0].radars;
  const Mount truth = true_mount(drive, 1);
  const PairAngles right{angle_of(position_of(truth)) + kPi / 2, -truth.yaw};
  const PairAngles found = solve_pair(synchronise(tracks[0].velocities, tracks[1].velocities),
                                      {right.theta_t + axis_off, right.theta_ba - yaw_off})
                               .angles;
  return {degrees(std::abs(wrap_angle(found.theta_ba - right.theta_ba))),
          degrees(std::abs(axis_difference(found.theta_t, right.theta_t)))};
}

SimulateOptions same_side_drive(std::uint64_t seed) {
  SimulateOptions drive = paper_drive(60, 0.05, seed);
  drive.trajectory = Trajectory::town;
  drive.radars[0].mount = {"left", 3.4, 0.8, radians(90)};
  drive.radars[1].mount = {"right", -0.8, 0.8, radians(90)};
  return drive;
}

std::size_t count_within_3_degrees(const std::vector<MountError>& errors) {
  return std::ranges::count_if(errors, [](const auto& one) { return one.yaw < 3 && one.axis < 3; });
}

}  // namespace

void noise_grid(Section& section) {
  const std::size_t trials = section.trials(100, 40);
  section.table({"σ (m/s)", "duration (s)", "yaw: bound (°)", "RMS / bound", "median (°)",
                 "axis: bound (°)", "RMS / bound", "median (°)"});
  const auto both = [](const std::array<double, 2>& values, double unit) {
    return number(values[0] / unit, 2) + ", " + number(values[1] / unit, 2);
  };
  std::vector<Cell> cells;
  for (const double sigma : {0.05, 0.1, 0.2}) {
    for (const double duration : {15, 30, 60, 120}) {
      if (section.quick() && duration > 15) continue;
      const Cell& cell = cells.emplace_back(run_cell(duration, sigma, trials));
      section.row({number(sigma, 2), number(duration, 0), number(cell.yaw.bound, 2),
                   both(cell.yaw.rms, cell.yaw.bound), both(cell.yaw.median, 1),
                   number(cell.axis.bound, 2), both(cell.axis.rms, cell.axis.bound),
                   both(cell.axis.median, 1)});
    }
  }
  const std::vector<double> ticks = {0.03, 0.1, 0.3, 1, 3};
  section.plot("grid_yaw", grid_plot(cells, &Cell::yaw, {"RMS yaw error (°)", ticks, true}));
  section.plot("grid_axis", grid_plot(cells, &Cell::axis, {"RMS axis error (°)", ticks, true}));
  expect_grid(cells, trials, section);
}

void fused_velocities(Section& section) {
  section.table({"method", "radar", "raw (m/s)", "fused (m/s)", "gain (cm/s)"});
  double least_gain = HUGE_VAL;
  for (const bool paper : {false, true}) {
    for (const std::size_t radar : {0U, 1U}) {
      const auto trials = run_trials(section.trials(10, 1), [&](std::size_t seed) {
        return velocity_errors(paper_drive(120, 0.2, seed), radar, paper);
      });
      VelocityErrors all;
      for (const VelocityErrors& trial : trials) {
        all.raw.insert(all.raw.end(), trial.raw.begin(), trial.raw.end());
        all.fused.insert(all.fused.end(), trial.fused.begin(), trial.fused.end());
      }
      const double raw = median(all.raw);
      const double fused = all.fused.empty() ? kNoAnswer : median(all.fused);
      least_gain = std::min(least_gain, raw - fused);
      section.row({paper ? "`--paper`" : "default", radar == 0 ? "a" : "b", number(raw, 3),
                   number(fused, 3), number(100 * (raw - fused), 1)});
      if (paper || radar != 0) continue;
      section.plot("fusion", {{"velocity error of radar a (m/s)", {0, 0.2, 0.4, 0.6}},
                              {"scans within it (%)", {0, 25, 50, 75, 100}},
                              {{"raw", 2, Stroke::dashed, cumulative(all.raw, 0.6)},
                               {"fused", 1, Stroke::solid, cumulative(all.fused, 0.6)}}});
    }
  }
  section.expect("fusing lowers every median", least_gain > 0, number(least_gain, 3));
}

void far_starts(Section& section) {
  const std::size_t trials = section.trials(50, 4);
  section.table({"drive", "batch from 20° to 45° off", "batch from 45° to 90° off",
                 "`calibrate`, with no guess"});
  for (const bool same_side : {false, true}) {
    const auto drive_of = [&](std::size_t seed) {
      return same_side ? same_side_drive(seed) : paper_drive(60, 0.05, seed);
    };
    const auto converged = [&](double least, double most) {
      return count_within_3_degrees(run_trials(trials, [&](std::size_t seed) {
        Random random(derive_seed(seed, "start"));
        const double yaw_off = radians(random.uniform(least, most)) * (seed % 2 == 0 ? 1 : -1);
        const double axis_off = radians(random.uniform(least, most)) * (seed % 4 < 2 ? 1 : -1);
        return batch_from(drive_of(seed), yaw_off, axis_off);
      }));
    };
    const std::size_t near = converged(20, 45);
    const std::size_t unaided = count_within_3_degrees(run_trials(trials, [&](std::size_t seed) {
      const SimulateOptions drive = drive_of(seed);
      const Calibration result = calibrate(simulate_recording(drive), trial_options());
      return error_of(result.radars[1], true_mount(drive, 1));
    }));
    section.row({same_side ? "car in town, radars on one side" : "periodic", percent(near, trials),
                 percent(converged(45, 90), trials), percent(unaided, trials)});
    section.expect(fmt::format("`calibrate` always ends within 3° on the {} drive",
                               same_side ? "town" : "periodic"),
                   unaided == trials, percent(unaided, trials));
    if (!same_side) continue;
    section.expect("so does the batch from 20° to 45° off in the paper's case, radars on one side",
                   near == trials, percent(near, trials));
  }
}

void scale_from_poses(Section& section) {
  section.table({"noise of a pose", "default: median (m)", "95th percentile (m)",
                 "`--paper`: median (m)", "95th percentile (m)"});
  double worst_median = 0;
  for (const SimulatedPoses& poses :
       {SimulatedPoses{10, 0.02, radians(0.2)}, SimulatedPoses{10, 0.2, radians(1)},
        SimulatedPoses{10, 1, radians(3)}}) {
    std::vector<std::string> cells{
        fmt::format("{:g} m, {:g}°", poses.position_noise, degrees(poses.yaw_noise))};
    for (const bool paper : {false, true}) {
      const auto errors = run_trials(section.trials(40, 3), [&](std::size_t seed) {
        SimulateOptions drive = paper_drive(60, 0.05, seed);
        drive.poses = poses;
        const Calibration result = calibrate(simulate_recording(drive), synchronous_options(paper));
        const RadarCalibration& radar = batch_answer(result)[1];
        if (!radar.x || !radar.y) return kNoAnswer;
        return std::abs(std::hypot(radar.x->value, radar.y->value) -
                        position_of(true_mount(drive, 1)).norm());
      });
      keep_largest(worst_median, median(errors));
      cells.push_back(number(median(errors), 3));
      cells.push_back(number(quantile(errors, 0.95), 3));
    }
    section.row(cells);
  }
  section.expect_at_most("every median within the paper's largest error", worst_median, 0.4);
}

}  // namespace radarcal::experiments
