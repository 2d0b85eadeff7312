#include "pipeline/prepare/error_models.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "pipeline/prepare/levelling.hpp"
#include "support/decompositions.hpp"
#include "support/false_alarm.hpp"
#include "support/parallel.hpp"
#include "support/priors.hpp"
#include "support/statistics.hpp"
#include "sync/error_model.hpp"
#include "sync/trajectory.hpp"

namespace radarcal {
namespace {

struct Sigmas {
  ErrorPriors own;
  ErrorPriors all;

  double of(std::optional<double> ErrorPriors::*field, double otherwise) const {
    return (own.*field).value_or((all.*field).value_or(otherwise));
  }
};

ScanErrorVector sigmas_of_scan_errors(const Sigmas& given) {
  ScanErrorVector sigmas;
  sigmas[scan_error::kDopplerBias] = given.of(&ErrorPriors::doppler_bias, usual::kDopplerBias);
  sigmas[scan_error::kDopplerScale] = given.own.doppler_scale.value_or(
      std::min(usual::kDopplerScale, given.all.doppler_scale.value_or(usual::kDopplerScale)));
  sigmas[scan_error::kDopplerLag] = sigmas[scan_error::kRangeRateLag] =
      given.of(&ErrorPriors::doppler_lag, usual::kDopplerLag);
  sigmas[scan_error::kSquaredHeight] =
      square(given.of(&ErrorPriors::target_height, usual::kTargetHeight));
  sigmas[scan_error::kAzimuthScale] = given.of(&ErrorPriors::azimuth_scale, usual::kAzimuthScale);
  sigmas[scan_error::kPointsOffset] = usual::kPointsOffset;
  sigmas[scan_error::kAzimuthPerDoppler] = usual::kAzimuthPerDoppler;
  sigmas.tail<scan_error::kCurveTerms>().setConstant(
      given.of(&ErrorPriors::azimuth_curve, usual::kAzimuthCurve) /
      std::sqrt(scan_error::kCurveTerms));
  return sigmas;
}

// The errors' covariance, given the evidence and these priors.
ScanErrorMatrix posterior_covariance(const ScanEvidence& evidence, const ScanErrorVector& sigmas) {
  const Matrix root = sigmas.asDiagonal();
  const Matrix identity = Matrix::Identity(root.rows(), root.cols());
  return between(root, inverse_of(between(root, evidence.information) + identity));
}

// The wide priors of the points' offset and of the azimuth per Doppler would weaken every yaw, so
// each is kept only if it is significant with all errors free. A rig's radars are mostly of one
// make, so one radar is enough.
void drop_rare_errors(std::vector<RadarErrorModel>& radars) {
  // Bonferroni's correction, over both errors of all radars.
  const double least = square(kShownSigmas) + 2 * std::log(2 * static_cast<double>(radars.size()));
  for (const Index k : {scan_error::kPointsOffset, scan_error::kAzimuthPerDoppler}) {
    const auto shows_it = [k, least](const RadarErrorModel& model) {
      const ScanErrorMatrix covariance = posterior_covariance(model.evidence, model.sigmas);
      const double mean = covariance.row(k).dot(model.evidence.vector);
      // An offset within the radar's own housing does not count, since multipath imitates as much.
      constexpr double kHousing = 0.1;  // m
      return square(mean) > least * covariance(k, k) &&
             (k != scan_error::kPointsOffset || std::abs(mean) > kHousing);
    };
    if (std::ranges::any_of(radars, shows_it)) continue;
    for (RadarErrorModel& model : radars) model.sigmas[k] = 0;
  }
}

// The wide priors apply to wheel odometry, and wherever the radars' own yaw rate can estimate those
// errors.
TrajectoryErrorModel trajectory_model(const Signals& drives, const Setup& setup) {
  const Priors& given = setup.options.priors;
  const bool on_wheels = std::ranges::any_of(setup.recording.drives, [](const Drive& drive) {
    return !drive.poses.empty() && is_planar(drive.poses);
  });
  const double share = on_wheels || has_signal(drives, kOwnYawRate) ? 1 : usual::kShareIfMatched;
  return {given.turning_scale.value_or(share * usual::kTurningScale),
          given.turning_bias.value_or(share * usual::kTurningBias),
          given.turning_drift.value_or(share * usual::kTurningDrift),
          given.attitude_lag.value_or(usual::kAttitudeLag)};
}

YawRateAt yaw_rate_for(const DriveSignals& drive, std::size_t radar) {
  return [&drive, radar](double stamp) -> std::optional<double> {
    const double time = drive.clocks.of_radar(radar).time_of(stamp - drive.origin);
    for (const Channel channel : kYawRates) {
      if (const auto reading = drive.read(channel, time)) return reading->value.x();
    }
    return std::nullopt;
  };
}

void add_drive(const DriveSignals& drive, std::size_t radar, RadarErrorModel& model) {
  std::vector<RadarErrorModel::Moment>& moments = model.moments.emplace_back();
  const Series& velocity = drive.velocities[radar];
  if (velocity.empty()) return;
  const YawRateAt yaw_rate = yaw_rate_for(drive, radar);
  const ScanErrors errors(*drive.tracks[radar], model.view, yaw_rate);
  model.evidence.information += errors.evidence().information;
  model.evidence.vector += errors.evidence().vector;
  for (const Sample& sample : velocity.samples()) {
    if (!moments.empty() && sample.time < moments.back().stamp + kWindow) continue;
    const std::optional<Reading> mean = velocity.read(sample.time, kWindow);
    const double stamp = sample.time + drive.origin;
    moments.push_back({sample.time, errors.sensitivity(stamp, mean ? mean->value : sample.value,
                                                       yaw_rate(stamp).value_or(0))});
  }
}

Sigmas given_for(const Setup& setup, std::size_t radar) {
  const Priors& priors = setup.options.priors;
  const auto own = priors.radars.find(setup.names[radar]);
  return {own != priors.radars.end() ? own->second : ErrorPriors{}, priors.all};
}

RadarErrorModel model_of(const Signals& drives, std::size_t radar, const Sigmas& given, bool level,
                         bool is_tracker) {
  std::vector<const Track*> tracks;
  for (const DriveSignals& drive : drives) {
    if (!drive.velocities[radar].empty()) tracks.push_back(drive.tracks[radar]);
  }
  if (tracks.empty()) return {};
  RadarErrorModel model{field_of_view(tracks), sigmas_of_scan_errors(given)};
  for (const DriveSignals& drive : drives) add_drive(drive, radar, model);

  // A tilt that is not estimated shortens the velocity across its axis by the cosine.
  double tilt = model.tilt_sigma = given.of(&ErrorPriors::tilt, usual::kTilt);
  if (has_elevation(drives, radar)) {
    tilt = level ? plane_of_travel(drives, radar).tilt_sigma : 0;
    model.sigmas[scan_error::kSquaredHeight] = 0;
    // Errors of elevation are taken to be like those of azimuth.
    model.shear_sigmas.tail<2>().setConstant(model.sigmas[scan_error::kAzimuthCurve]);
  }
  model.shear_sigmas.head<2>().setConstant(square(tilt) / 2);
  if (std::ranges::all_of(tracks, [](const Track* track) { return track->targets.empty(); })) {
    // Without scans, only the shear that errors of azimuth cause can show. These are its sizes in a
    // view of 120 degrees.
    const Vector2 of_azimuth(model.sigmas[scan_error::kAzimuthScale] / 2,
                             model.sigmas[scan_error::kAzimuthCurve] / 2);
    model.shear_sigmas.head<2>() =
        (model.shear_sigmas.head<2>().cwiseAbs2() + of_azimuth.cwiseAbs2()).cwiseSqrt();
    model.sigmas.tail(scan_error::kCount - scan_error::kDopplerLag).setZero();
    if (is_tracker) {
      model.sigmas[scan_error::kDopplerLag] =
          given.of(&ErrorPriors::doppler_lag, usual::kTrackerLag.common);
    }
  }

  return model;
}

void add_expectations(RadarErrorModel& model, const Sigmas& given, bool is_tracker,
                      double common_scale) {
  ScanErrorVector whole = model.sigmas;
  whole[scan_error::kDopplerScale] = std::hypot(whole[scan_error::kDopplerScale], common_scale);
  const ScanErrorMatrix covariance = posterior_covariance(model.evidence, whole);
  model.expected = covariance * model.evidence.vector;
  const bool lags =
      square(model.expected[scan_error::kDopplerLag]) >
      square(kFaultSigmas) * covariance(scan_error::kDopplerLag, scan_error::kDopplerLag);
  model.lever_sigma =
      given.of(&ErrorPriors::tracker_lever, is_tracker || lags ? usual::kTrackerLever : 0);
}

}  // namespace

bool may_have_points_offset(const RadarErrorModel& model) {
  constexpr double kTargetSize = 0.2;  // m
  constexpr Index kOffset = scan_error::kPointsOffset;
  ScanErrorVector sigmas = model.sigmas;
  if (sigmas[kOffset] > 0) return false;  // it has been taken out
  sigmas[kOffset] = usual::kPointsOffset;
  const ScanErrorMatrix covariance = posterior_covariance(model.evidence, sigmas);
  return std::abs(covariance.row(kOffset).dot(model.evidence.vector)) >
         kTargetSize + std::sqrt(covariance(kOffset, kOffset));
}

Signals with_error_models(Signals drives, const Setup& setup, const Screening& screening,
                          bool level) {
  const Priors& priors = setup.options.priors;
  const auto model = std::make_shared<ErrorModel>(
      ErrorModel{std::vector<RadarErrorModel>(setup.names.size()),
                 priors.all.doppler_scale.value_or(usual::kCommonDopplerScale),
                 priors.gyro_scale.value_or(usual::kGyroScale),
                 priors.cross_axis.value_or(usual::kCrossAxis), trajectory_model(drives, setup)});
  parallel_for(model->radars.size(), setup.options.threads, [&](std::size_t radar) {
    model->radars[radar] =
        model_of(drives, radar, given_for(setup, radar), level, screening.tracked[radar]);
  });
  drop_rare_errors(model->radars);
  for (std::size_t radar = 0; radar < model->radars.size(); ++radar) {
    add_expectations(model->radars[radar], given_for(setup, radar), screening.tracked[radar],
                     model->doppler_scale_sigma);
  }
  for (DriveSignals& drive : drives) drive.errors = model;
  return drives;
}

}  // namespace radarcal
