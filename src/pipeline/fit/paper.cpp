// The paper's steps and settings alone, over the same parts as the default pipeline.
#include <cmath>
#include <utility>

#include "pipeline/fit/estimation.hpp"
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
    const Sensor sensor = !drive.of(kYawRate).empty()              ? kOdometry
                          : !drive.of(yaw_rate_of(kPoses)).empty() ? kPoses
                                                                   : kImu;
    // The paper smooths its poses.
    const std::optional<Reading> measured =
        drive.of(yaw_rate_of(sensor)).read(instant.time, sensor == kPoses ? kWindow : 0);
    if (!measured || std::abs(measured->value.x()) <= kLeastYawRate) continue;
    ratios.push_back(yaw_rate(twists[j]) / measured->value.x());
    seconds += drive.velocities[solution.anchor].period();
    scale.signal = sensor == kPoses ? TurnSignal::poses
                   : sensor == kImu ? TurnSignal::imu
                                    : TurnSignal::gyro;
  }
  scale.factor = median(ratios);
  if (seconds < 2 || scale.factor == 0) return std::nullopt;
  for (double& ratio : ratios) ratio = ratio / scale.factor - 1;
  // A median is a quarter less certain than a mean, and errors last for about a second.
  scale.relative_sigma = 1.25 * robust_sigma(std::move(ratios)) / std::sqrt(seconds);
  return scale;
}

// The paper finds the scale after the batch, so its error is no part of the batch's covariance.
void add_error_of(const Scale& scale, RigEstimate& estimate) {
  std::vector<std::size_t> indices;
  for (const Sensor radar : estimate.solution.mounted_sensors()) {
    for (const Field& field : {kX, kY})
      indices.push_back(estimate.posterior.include(field, {radar}));
  }
  const Vector error = scale.relative_sigma * values_of(estimate.posterior.parameters(), indices);
  const Matrix covariance = error * error.transpose();
  estimate.posterior.revise(indices, Vector::Zero(error.size()), Matrix(0, error.size()),
                            {covariance, covariance});
  estimate.solution.turn_signal = scale.signal;
}

}  // namespace

Estimation estimate_as_in_paper(const Setup& setup) {
  const Screening screening = screen(setup);
  Fit fit{screening.selection, align_radars(setup, screening.selection)};
  const std::size_t reference = setup.reference;
  const std::size_t anchor =
      has_signal(fit.drives(), Channel::radar(reference)) ? reference : fit.alignment.anchor;
  fit.candidates = search_as_in_paper(
      fit.drives(), sample_instants(fit.drives(), {.scans_of = anchor, .aiding = {}}), anchor);
  if (!fit.found()) return {screening, fit};
  fit.choice = choose_between(fit.candidates, setup.nominal, false);

  Estimation estimation{screening, fit};
  Solution solution = fit.best();
  const std::optional<Scale> scale = scale_from_yaw_rate(solution, fit.drives());
  if (scale) {
    solution = with_lengths_scaled(std::move(solution), scale->factor);
    solution.metric = true;
  }
  if (fit.has_mounts()) solution = with_baseline(std::move(solution), setup, estimation.notes);
  if (fit.choice.best != 0 || setup.options.baseline)
    solution = minimise_batch(std::move(solution), BatchStart::afar);
  RigEstimate& estimate =
      estimation.estimate.emplace(RigEstimate{solution, JointPosterior(solution)});
  consider_what_is_held(estimate, fit.drives());
  if (scale) add_error_of(*scale, estimate);
  return estimation;
}

}  // namespace radarcal
