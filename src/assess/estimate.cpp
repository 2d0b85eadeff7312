#include "assess/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "assess/sandwich.hpp"
#include "support/decompositions.hpp"
#include "support/false_alarm.hpp"
#include "support/priors.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// m. A radar's velocity error also enters the yaw rate from its detections, divided by their range.
// The two errors are correlated, and with little turning their product acts exactly as a lever arm.
double lever_of_own_yaw_rate(const Solution& solution, std::size_t radar) {
  constexpr double kTypicalRange = 30;  // m
  constexpr double kUnknownLever = 3;   // m
  if (solution.turn_signal != TurnSignal::radars) return 0;
  double turning = 1e-12;
  double count = 0;
  for (const Observation& one : solution.instants().observations) {
    if (one.channel != kOwnYawRate) continue;
    turning += square(one.reading.value.x());
    ++count;
  }
  const double sigma = std::min(solution.noise.sigma(radar), solution.noise.typical_sigma());
  return std::min(square(sigma) * count / (kTypicalRange * turning), kUnknownLever);
}

// Forward selection: from an ideal rig, frees the error that explains most while that is
// significant. Returns the columns of the errors that are left. Where there are several drives,
// those of a single one stay free.
std::vector<Index> errors_not_shown(const Solution& solution, const Covariance& covariance) {
  const Columns columns = solution.columns();
  std::vector<Index> errors;
  std::vector<double> sizes;
  for (Index column = 0; column < covariance.shared().rows(); ++column) {
    const Parameter& parameter = solution.parameters[columns.parameter(column)];
    if (!parameter.field.is_error) continue;
    errors.push_back(column);
    sizes.push_back(parameter.value - parameter.field.initial);
  }
  if (errors.empty()) return {};
  Matrix information = inverse_of(covariance.shared()(errors, errors));
  Vector pull = information * Vector::Map(sizes.data(), std::ssize(sizes));
  Eigen::ArrayXd held = Eigen::ArrayXd::Ones(pull.size());
  // From velocities alone, an error that is freed by chance costs the yaw several times its noise.
  // So the threshold then has Bonferroni's correction over all errors.
  const double tries = is_measured(solution.turn_signal) ? 1 : static_cast<double>(errors.size());
  const double least_gain = square(kShownSigmas) + 2 * std::log(tries);
  const auto is_error = [&](Index k, Index of_scans) {
    return solution.parameters[columns.parameter(errors[k])].field.name ==
           kScanErrorFields[of_scans].name;
  };
  // At one speed a Doppler bias is collinear with a Doppler scale, an azimuth scale and a yaw, and
  // forward selection would pick it in their place. So it must also be significant with all of them
  // free.
  Eigen::ArrayXd eligible = held;
  for (Index k = 0; k < eligible.size(); ++k) {
    if (is_error(k, scan_error::kDopplerBias) &&
        square(sizes[k]) < square(kShownSigmas) * covariance.shared()(errors[k], errors[k])) {
      eligible[k] = 0;
    }
  }
  const auto set_free = [&](Index k) {
    const Vector shared = information.col(k) / information(k, k);
    pull -= shared * pull[k];
    information -= shared * information.row(k).eval();
    pull[k] = held[k] = 0;
  };
  // The rare errors are in the fit only because the scans have shown them.
  for (Index k = 0; k < held.size(); ++k) {
    if (is_error(k, scan_error::kPointsOffset) || is_error(k, scan_error::kAzimuthPerDoppler))
      set_free(k);
  }
  for (Index best = 0;; set_free(best)) {
    const Eigen::ArrayXd gains =
        eligible * held * pull.array().square() / information.diagonal().array().max(1e-300);
    if (!(gains.maxCoeff(&best) > least_gain)) break;
  }
  std::vector<Index> left;
  for (Index k = 0; k < held.size(); ++k) {
    if (held[k] != 0) left.push_back(errors[k]);
  }
  return left;
}

// Empty unless the interval is clearly narrower than that of the prior.
Quantity if_learnt(const Estimate& estimate, double prior_sigma) {
  const double sigma = sigma_of(estimate);
  return sigma > 0 && sigma < 0.75 * prior_sigma ? Quantity(estimate) : std::nullopt;
}

std::vector<AzimuthError> azimuth_curve(const JointPosterior& posterior,
                                        const RadarErrorModel& model, const Block& block) {
  constexpr int kPoints = 21;
  if (!if_learnt(posterior.of(kScanErrorFields[scan_error::kAzimuthCurve], block),
                 model.sigmas[scan_error::kAzimuthCurve])) {
    return {};
  }
  std::vector<AzimuthError> curve;
  for (int point = 0; point < kPoints; ++point) {
    const double azimuth = std::lerp(model.view.right, model.view.left, point / (kPoints - 1.0));
    const Vector3 terms = model.view.curve_terms(azimuth);
    curve.push_back({azimuth, posterior.of([&](const Parameters& p) {
                       double error = 0;
                       for (Index k = 0; k < terms.size(); ++k) {
                         error += terms[k] *
                                  p.get(kScanErrorFields[scan_error::kAzimuthCurve + k], block);
                       }
                       return error;
                     })});
  }
  return curve;
}

RadarErrors errors_of(const JointPosterior& posterior, const ErrorModel& all, std::size_t radar) {
  const RadarErrorModel& model = all.radars[radar];
  const Block block = Block::radar(radar);
  const auto learnt = [&](Index error) {
    return if_learnt(posterior.of(kScanErrorFields[error], block), model.sigmas[error]);
  };
  const auto size = [](const Quantity& lag) {
    return lag ? std::abs(lag->value) / half_width(*lag) : -1;
  };
  RadarErrors errors{.doppler_bias = learnt(scan_error::kDopplerBias),
                     .doppler_lag = std::ranges::max(learnt(scan_error::kDopplerLag),
                                                     learnt(scan_error::kRangeRateLag), {}, size),
                     .azimuth_curve = azimuth_curve(posterior, model, block),
                     .points_offset = learnt(scan_error::kPointsOffset),
                     .azimuth_per_doppler = learnt(scan_error::kAzimuthPerDoppler)};
  errors.doppler_scale = if_learnt(posterior.of([&](const Parameters& p) {
    return p.get(kCommonScale) * p.get(kSpeedFactor, block);
  }),
                                   all.doppler_scale_sigma);
  if (const Quantity scale = learnt(scan_error::kAzimuthScale)) {
    errors.azimuth_scale = around(1 + scale->value, half_width(*scale));
  }
  if (const Quantity squared = learnt(scan_error::kSquaredHeight); squared && squared->high > 0) {
    const auto root = [](double value) { return std::sqrt(std::max(value, 0.0)); };
    errors.target_height = {root(squared->value), root(squared->low), root(squared->high)};
  }
  return errors;
}

}  // namespace

void consider_what_is_held(RigEstimate& estimate, const Signals& drives) {
  // No drive shows how the axes that an IMU measures along are turned within its housing.
  for (const Field& angle : {kRoll, kPitch, kYaw}) {
    if (!estimate.solution.has_aid(kImu)) break;
    estimate.posterior.consider(angle, {kImu}, drives.front().errors->cross_axis_sigma);
  }
  for (const Sensor radar : estimate.solution.mounted_sensors()) {
    if (radar.kind != Sensor::Kind::radar) continue;
    if (!estimate.solution.has_any_aid()) estimate.posterior.consider(kZ, {radar}, usual::kHeight);
    if (estimate.solution.parameters.is_free(kPitch, {radar})) continue;
    for (const Field& tilt : {kRoll, kPitch})
      estimate.posterior.consider(tilt, {radar},
                                  error_model_of(drives.front(), radar.index).tilt_sigma);
  }
}

Solution with_errors_free(Solution solution, const Signals& drives) {
  Parameters& parameters = solution.parameters;
  for (const std::size_t radar : solution.placed_radars()) {
    const RadarErrorModel& model = error_model_of(drives.front(), radar);
    const double lever = std::hypot(model.lever_sigma, lever_of_own_yaw_rate(solution, radar));
    for (const Field& field : kLeverFields)
      parameters.estimate(field, Block::radar(radar), {0, lever}, 0);
    if (std::optional<Prior> evidence = evidence_of_scans(model, radar, parameters)) {
      solution.model.evidence.push_back(std::move(*evidence));
    }
  }
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    if (parameters[index].field.is_error)
      parameters[index].free = parameters[index].prior.sigma > 0;
  }
  return settle(minimise_eliminated(std::move(solution), 12, 0.1), drives);
}

RigEstimate finish(const Solution& solution, const Signals& drives) {
  const Solution full = minimise_eliminated(solution, 20, 0.1);
  const Columns columns = full.columns();
  const Sandwich sandwich = sandwich_of(linearise(full));
  const Covariance total = sandwich.covariance();

  Solution answer = full;
  const std::vector<Index> systematic = errors_not_shown(full, total);
  for (const Index column : systematic) {
    Parameter& parameter = answer.parameters[columns.parameter(column)];
    parameter.value = parameter.field.initial;
    parameter.free = false;
  }
  answer = minimise_batch(minimise_eliminated(std::move(answer), 20, 0.3));

  Vector step(columns.count());
  for (Index column = 0; column < columns.count(); ++column) {
    Parameter& parameter = answer.parameters[columns.parameter(column)];
    step[column] = parameter.value - full.parameters[columns.parameter(column)].value;
    parameter.free = true;
  }
  RigEstimate estimate{answer, {answer, total, sandwich.covariance(systematic), step}};
  consider_what_is_held(estimate, drives);

  const JointPosterior of_errors(full, total, Covariance({}), Vector::Zero(step.size()));
  const ErrorModel& model = *drives.front().errors;
  for (std::size_t radar = 0; radar < answer.placed.size(); ++radar) {
    estimate.errors.push_back(answer.placed[radar] ? errors_of(of_errors, model, radar)
                                                   : RadarErrors{});
  }
  estimate.gyro_scale = if_learnt(of_errors.of(kGyroScale, {kOdometry}), model.gyro_scale_sigma);
  return estimate;
}

}  // namespace radarcal
