// The paper's steps and settings alone, over the same parts as the default pipeline.
#include <cmath>
#include <utility>

#include "pipeline/outcome.hpp"
#include "solve/vehicle.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

struct Scale {
  double factor = 1;
  double relative_sigma = 0;
  TurnSignal signal = TurnSignal::gyro;
};

// The median ratio of the fitted turning to a measured yaw rate.
std::optional<Scale> scale_from_yaw_rate(const Solution& solution, const Signals& drives) {
  constexpr double kLeastYawRate = 0.1;  // rad/s: the paper's
  const std::vector<Twist> twists = solution.twists();
  std::vector<double> ratios;
  double seconds = 0;
  Scale scale;
  for (std::size_t j = 0; j < twists.size(); ++j) {
    const Instant& instant = solution.instants().list[j];
    const DriveSignals& drive = drives[instant.drive];
    const std::optional<Reading> measured = drive.of(kYawRate).read(instant.time);
    if (!measured || std::abs(measured->value.x()) <= kLeastYawRate) continue;
    ratios.push_back(yaw_rate(twists[j]) / measured->value.x());
    seconds += drive.velocities[solution.anchor].period();
    scale.signal = drive.yaw_rate_from_poses ? TurnSignal::poses : TurnSignal::gyro;
  }
  scale.factor = median(ratios);
  if (seconds < 2 || scale.factor == 0) return std::nullopt;
  for (double& ratio : ratios) ratio = ratio / scale.factor - 1;
  // A median is a quarter less certain than a mean, and errors last for about a second.
  scale.relative_sigma = 1.25 * robust_sigma(std::move(ratios)) / std::sqrt(seconds);
  return scale;
}

// The paper finds the scale after the batch, so its error is no part of the batch's covariance.
Calibration with_error_of(const Scale& scale, Calibration calibration) {
  calibration.turn_signal = scale.signal;
  for (RadarCalibration& radar : calibration.radars) {
    for (Quantity* quantity : {&radar.x, &radar.y}) {
      if (!*quantity) continue;
      const double value = (*quantity)->value;
      *quantity =
          around(value, std::hypot(half_width(**quantity), 2 * scale.relative_sigma * value));
    }
  }
  return calibration;
}

}  // namespace

Outcome run_as_in_paper(const Setup& setup) {
  const Screening screening = screen(setup);
  Fit fit{screening.selection, align_radars(setup, screening.selection)};
  const std::size_t reference = setup.viewpoint.reference;
  const std::size_t anchor =
      has_signal(fit.drives(), Channel::radar(reference)) ? reference : fit.alignment.anchor;
  fit.candidates = search_as_in_paper(
      fit.drives(), sample_instants(fit.drives(), {.scans_of = anchor, .aiding = {}}), anchor);
  if (!fit.found()) return conclude(setup.blank(), setup, screening, fit, nullptr);
  fit.choice = choose_between(fit.candidates, setup.nominal, false);

  Answer answer{fit.best(), setup.viewpoint};
  const std::optional<Scale> scale = scale_from_yaw_rate(answer.solution, fit.drives());
  if (scale) {
    answer.solution = with_lengths_scaled(std::move(answer.solution), scale->factor);
    answer.solution.metric = true;
  }
  if (fit.has_mounts()) answer = with_baseline(std::move(answer), setup);
  if (fit.choice.best != 0 || setup.options.baseline) {
    answer.solution = minimise_batch(std::move(answer.solution), BatchStart::afar);
  }
  const Uncertainty uncertainty(answer.solution);
  Calibration calibration =
      describe(setup, fit, answer, {answer.solution, uncertainty, uncertainty});
  if (scale) calibration = with_error_of(*scale, std::move(calibration));
  return conclude(std::move(calibration), setup, screening, fit, &answer);
}

}  // namespace radarcal
