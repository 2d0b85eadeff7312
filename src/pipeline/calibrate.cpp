#include "radarcal/calibrate.hpp"

#include <algorithm>
#include <cmath>

#include "assess/advice.hpp"
#include "assess/velocity_error.hpp"
#include "pipeline/fit.hpp"
#include "pipeline/vehicle_frame.hpp"
#include "recording/mounts.hpp"
#include "solve/search.hpp"
#include "support/text.hpp"

namespace radarcal {
namespace {

bool ever_moves(const Job& job) {
  Sampling sampling;
  sampling.keep_all = true;
  const Instants instants = sample_instants(job.drives, sampling);
  if (instants.list.size() < 2 * kFewestUsefulInstants) {
    // Too short to say that it stands: that would be the lesser problem.
    return std::ranges::any_of(job.drives, [](const DriveSignals& drive) {
      return std::ranges::any_of(drive.velocities, [](const Series& series) {
        return !series.empty() && length(series.samples()[series.samples().size() / 2].value) > 0.3;
      });
    });
  }
  const auto moving =
      std::ranges::count_if(instants.list, [](const Instant& one) { return one.speed > 0.3; });
  return moving >= 3;
}

void list_assumptions(Job& job, const Fit& fit, const Solution& solution) {
  std::vector<std::string>& assumptions = job.result.assumptions;
  assumptions.insert(assumptions.begin(),
                     "The radars are fixed to one rigid platform that moves in a plane, they are "
                     "level or were levelled, and most of what they see stands still.");
  if (!fit.choice.assumption.empty()) assumptions.push_back(fit.choice.assumption);
  if (fit.candidates.decided_by_travel) {
    assumptions.emplace_back(
        "The platform does not slip sideways, and its usual direction of travel is straight "
        "ahead.");
  }
  if (job.result.turn_signal >= TurnSignal::gyro) {
    assumptions.emplace_back(
        "The given yaw rate has the right scale, and is positive to the left.");
  }
  if (std::ranges::none_of(job.drives, &DriveSignals::lag_removed)) {
    assumptions.emplace_back(
        "The Doppler was measured, not derived from tracked velocities as in nuScenes. Only "
        "detections can show that bias, which bends axes and positions.");
  }
  std::vector<std::string> unchecked_signs;
  std::vector<std::string> unchecked_mirrors;
  for (std::size_t radar = 0; radar < job.names.size(); ++radar) {
    if (!solution.placed[radar]) continue;
    if (!job.sign_confirmed[radar]) unchecked_signs.push_back(job.names[radar]);
    if (!job.mirror_confirmed[radar]) unchecked_mirrors.push_back(job.names[radar]);
  }
  if (!unchecked_signs.empty()) {
    assumptions.push_back(
        "The Doppler sign of " + listed(unchecked_signs) +
        " is right. It was not checked, which needs targets that can be followed.");
  }
  assumptions.push_back(unchecked_mirrors.empty()
                            ? "The radars are not all mirrored alike."
                            : "The azimuth of " + listed(unchecked_mirrors) +
                                  " is not mirrored. It was not checked, which needs a turn and "
                                  "targets that can be followed.");
}

void note_unused(Job& job, const Solution& solution) {
  bool has_targets = false;
  for (std::size_t radar = 0; radar < job.names.size(); ++radar) {
    for (const DriveSignals& drive : job.drives) {
      has_targets = has_targets ||
                    (drive.tracks[radar] != nullptr && drive.tracks[radar]->statistics.scans > 0);
    }
    if (solution.placed[radar] || !job.in_use(radar)) continue;
    job.stop({"no_overlap", job.names[radar],
              job.names[radar] +
                  " has too few velocities while the platform moves and another "
                  "radar has them too. Check its view and its clock (radarcal inspect)."});
  }
  if (has_targets && solution.turn_signal <= TurnSignal::no_side_slip && !job.options.paper) {
    job.result.findings.push_back(
        {"no_yaw_rate_from_targets", "",
         job.own_yaw_rate_allowed
             ? "The targets are too few, or do not persist from scan to scan, to give a yaw rate, "
               "so the answer rests on the velocities alone."
             : "The yaw rate that the targets give does not fit the velocities, so the answer "
               "rests on those alone. Check that the recordings are not from different drives."});
  }
}

void add_alternatives(Job& job, const Fit& fit, const std::vector<RadarCalibration>& blank) {
  std::vector<std::size_t> listed_ones = fit.choice.rivals;
  if (!fit.choice.decided) listed_ones.insert(listed_ones.begin(), fit.choice.best);
  for (const std::size_t index : listed_ones) {
    const Solution& rival = fit.candidates.solutions[index];
    Alternative alternative{blank, fit.choice.reason};
    describe_mounts(rival, Uncertainty(rival), Viewpoint{job.viewpoint.reference},
                    alternative.radars);
    job.result.alternatives.push_back(std::move(alternative));
  }
  if (fit.choice.decided) return;
  for (const std::size_t index : fit.choice.rivals) {
    const Solution& rival = fit.candidates.solutions[index];
    std::vector<RadarCalibration> radars = blank;
    describe_mounts(rival, Uncertainty(rival), job.viewpoint, radars);
    widen_to_hold(radars, job.result.radars);
  }
}

void widen_by_scale(double relative_sigma, std::vector<RadarCalibration>& radars) {
  for (RadarCalibration& radar : radars) {
    for (Quantity* quantity : {&radar.x, &radar.y}) {
      if (!*quantity) continue;
      Estimate& estimate = **quantity;
      const double width = std::hypot(half_width(estimate), 2 * relative_sigma * estimate.value);
      estimate = {estimate.value, estimate.value - width, estimate.value + width};
    }
  }
}

void report(Job& job, const Solution& solution, bool has_mounts) {
  const Uncertainty uncertainty(solution);
  job.result.metric = solution.metric;
  job.result.turn_signal = std::max(job.result.turn_signal, solution.turn_signal);
  if (has_mounts) describe_mounts(solution, uncertainty, job.viewpoint, job.result.radars);
  describe_clocks(solution, uncertainty, job.viewpoint.reference, job.drives, job.result);
}

void finish_fit(Job& job, Fit& fit, Solution& solution) {
  const std::vector<RadarCalibration> blank = job.result.radars;
  const bool has_mounts = fit.candidates.excitation != Excitation::one_curvature;
  note_unused(job, solution);
  solution.position_doubt = job.position_doubt;
  const std::optional<double> scale_sigma =
      job.options.paper ? apply_paper_scale(job, solution) : std::nullopt;
  if (has_mounts) apply_baseline(job, solution);
  if (has_mounts && !job.options.paper) add_vehicle(job, solution);
  if (job.options.paper) {
    if (fit.choice.best != 0) minimise_batch(solution, BatchStart::afar);
  } else {
    if (fit.candidates.excitation == Excitation::free_motion) hold_idle_speed_factors(solution);
    polish(solution);
  }
  report(job, solution, has_mounts);
  if (scale_sigma) widen_by_scale(*scale_sigma, job.result.radars);
  if (has_mounts) add_alternatives(job, fit, blank);
  list_assumptions(job, fit, solution);
}

void conclude(Job& job, const Solution* solution, Excitation excitation, bool decided) {
  Calibration& result = job.result;
  apply_limits(job.options.limits, result);
  if (result.frame == Frame::reference) {
    // The reference is where it is by definition, but without a scale there are no metres.
    RadarCalibration& reference = result.radars[job.viewpoint.reference];
    reference.yaw = reference.theta_ba = Estimate{};
    if (result.metric) reference.x = reference.y = Estimate{};
  }
  const bool ok = !job.stopped && meets_requirement(result, job.options);
  result.status = ok ? Status::ok : decided ? Status::undetermined : Status::ambiguous;
  if (result.status == Status::ambiguous) {
    result.advice.emplace_back(
        job.options.paper
            ? "The paper's cost cannot tell the alternatives apart (the first is where its start "
              "leads): drop --paper, or pass rough mounts with --nominal."
            : "Several mounts fit these velocities (see the alternatives): pass rough mounts with "
              "--nominal or a yaw rate with --yaw-rate, or drive both ways with straights in "
              "between.");
  }
  compare_with_nominal(result);
  advise(
      ok ? Lack::nothing : find_lack(solution, excitation, solution != nullptr || ever_moves(job)),
      job.options, result);
  if (solution != nullptr) {
    result.mean_velocity_error = mean_velocity_error(result.radars, job.viewpoint.reference,
                                                     job.drives, clocks_of(*solution));
    const bool has_frame = std::ranges::count_if(result.radars, [](const auto& radar) {
                             return radar.yaw.has_value();
                           }) >= (result.frame == Frame::reference ? 2 : 1);
    const Rig& rig =
        job.rig.emplace(Rig{job.viewpoint, solution->parameters, job.names, solution->placed});
    if (has_frame && job.options.motion) result.motion = fuse_motion(job.drives, rig, *solution);
  }
  if (job.options.diagnostics) result.diagnostics = diagnose(job, solution);
}

}  // namespace

Calibration calibrate(const Recording& recording, const CalibrateOptions& options) {
  Job job(recording, options);
  return run(job);
}

Calibration run(Job& job) {
  screen_radars(job);
  Fit fit = fit_rig(job);
  Solution* solution = fit.solution();
  if (solution != nullptr) finish_fit(job, fit, *solution);
  const Excitation excitation = fit.candidates.excitation;
  conclude(job, solution, excitation,
           fit.choice.decided || excitation == Excitation::one_curvature);
  return std::move(job.result);
}

Calibration calibrate_yaws(const Recording& recording, const CalibrateOptions& options,
                           const std::vector<Mount>& known) {
  Job job(recording, options);
  screen_radars(job);
  const Fit fit = fit_rig(job);
  if (fit.candidates.solutions.empty()) return std::move(job.result);
  const Solution& rough = fit.candidates.solutions.front();
  const auto anchor = std::ranges::find(known, job.names[rough.anchor], &Mount::name);
  if (anchor == known.end()) return std::move(job.result);
  Placements placements(job.names.size());
  for (std::size_t radar = 0; radar < job.names.size(); ++radar) {
    const auto mount = std::ranges::find(known, job.names[radar], &Mount::name);
    if (mount == known.end() || !rough.placed[radar]) {
      for (DriveSignals& drive : job.drives) drive.velocities[radar] = {};
      continue;
    }
    placements[radar] = Placement{mount->yaw - anchor->yaw, position_from(*anchor, *mount)};
  }
  Sampling sampling;
  sampling.yaw_rates = false;
  Solution solution = fit_known_positions(job.drives, sample_instants(job.drives, sampling),
                                          rough.anchor, placements);
  polish(solution);
  report(job, solution, true);
  for (RadarCalibration& radar : job.result.radars) radar.axis = radar.theta_t = std::nullopt;
  job.result.assumptions.emplace_back("The radars' positions are the stored ones.");
  conclude(job, &solution, Excitation::free_motion, true);
  return std::move(job.result);
}

}  // namespace radarcal
