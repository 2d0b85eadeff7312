#include "refine/rig.hpp"

#include <algorithm>
#include <cmath>

#include "refine/mounts.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

// Beyond this standard deviation a yaw smears the targets over more than the search allows for.
constexpr double kWorstYaw = radians(1.5);
constexpr double kUnknownTilt = radians(10);
// Of the direction of travel, as standard deviations: what it wanders by, the lever that turns it
// in bends, what may be left unsure of it, and its scatter beyond which the platform is no vehicle.
constexpr double kWander = radians(0.1);
constexpr double kLever = 3;  // m
constexpr double kSteady = radians(0.3);
constexpr double kOneLine = radians(3);

const Track* track_with_targets(const Recording& recording, const std::string& name) {
  for (const Drive& drive : recording.drives) {
    for (const Track& track : drive.radars) {
      if (track.name == name && !track.targets.empty()) return &track;
    }
  }
  return nullptr;
}

ErrorPriors priors_of(const Priors& priors, const std::string& name) {
  const auto found = priors.radars.find(name);
  ErrorPriors own = found == priors.radars.end() ? ErrorPriors{} : found->second;
  for (const auto field :
       {&ErrorPriors::doppler_bias, &ErrorPriors::doppler_scale, &ErrorPriors::azimuth_scale,
        &ErrorPriors::azimuth_curve, &ErrorPriors::doppler_lag, &ErrorPriors::target_height}) {
    if (!(own.*field)) own.*field = priors.all.*field;
  }
  return own;
}

// Its targets come levelled by the nominal tilt, and the fitted one takes over.
void level(const RadarCalibration& fitted, const RadarOptions& options, Radar& radar) {
  const Vector3 nominal(options.roll.value_or(0), options.pitch.value_or(0), 0);
  const Vector3 tilt(value_of(fitted.roll, nominal.x()), value_of(fitted.pitch, nominal.y()), 0);
  Eigen::Map<Eigen::Matrix<double, 3, 3, Eigen::RowMajor>>(radar.levelling.data()) =
      rotation_from_rpy(tilt) * rotation_from_rpy(nominal).transpose();
  radar.tilt_sigma =
      std::max(sigma_of(fitted.roll, kUnknownTilt), sigma_of(fitted.pitch, kUnknownTilt));
}

}  // namespace

Travel usual_travel(const std::vector<Motion>& motion) {
  Point sum;
  double squares = 0;
  for (const Motion& one : motion) {
    sum += Point(one.vx, one.vy);
    squares += square(one.vx) + square(one.vy);
  }
  const double brisk = std::sqrt(squares / static_cast<double>(motion.size())) / 2;
  std::vector<Vector2> samples;  // curvature, and angle from the mean direction
  for (const Motion& one : motion) {
    const Point velocity(one.vx, one.vy);
    if (!(length(velocity) > brisk)) continue;
    samples.emplace_back(one.yaw_rate / length(velocity),
                         axis_difference(std::arg(velocity), std::arg(sum)));
  }
  if (samples.empty()) return {};
  std::ranges::sort(samples, {}, [](const Vector2& one) { return std::abs(one.x()); });
  samples.resize((samples.size() + 1) / 2);
  // In a bend, a point ahead of the rear axle travels inwards by its lever times the curvature.
  Vector2 mean = Vector2::Zero();
  for (const Vector2& one : samples) mean += one / static_cast<double>(samples.size());
  Matrix2 scatter = Matrix2::Zero();
  for (const Vector2& one : samples) {
    scatter += (one - mean) * (one - mean).transpose() / static_cast<double>(samples.size());
  }
  const double information = scatter(0, 0) + square(kWander / kLever);
  const double lever = scatter(0, 1) / information;
  std::vector<double> angles;
  angles.reserve(samples.size());
  for (const Vector2& one : samples) angles.push_back(one.y() - lever * one.x());
  const double middle = median(angles);
  for (double& angle : angles) angle -= middle;
  const double doubt = std::abs(mean.x()) * kWander / std::sqrt(information);
  return {std::arg(sum) + middle, doubt < kSteady && robust_sigma(angles) < kOneLine};
}

std::vector<Radar> radars_of(const Calibration& start, const Recording& recording,
                             const Priors& priors, double travel) {
  const Mounts mounts(start);
  const auto position_of = [&](const RadarCalibration& radar) {
    return Point(value_of(radar.x), value_of(radar.y)) * direction(-travel);
  };
  std::vector<Radar> radars;
  for (std::size_t index = 0; index < start.radars.size(); ++index) {
    const RadarCalibration& fitted = start.radars[index];
    const Track* track = track_with_targets(recording, fitted.name);
    const double yaw_sigma = sigma_of(fitted.yaw, kWorstYaw);
    if (track == nullptr || yaw_sigma >= kWorstYaw) continue;
    Radar& radar =
        *radars.insert(index == mounts.reference ? radars.begin() : radars.end(), Radar{});
    radar.name = fitted.name;
    radar.index = index;
    radar.yaw = fitted.yaw->value - travel;
    radar.yaw_sigma = yaw_sigma;
    radar.position = position_of(fitted);
    const auto sigma_at = [&](double angle) {
      return mounts.sigma_along(mounts.row_of({index, mounts.reference, level_axis(angle)}));
    };
    radar.position_sigma = {sigma_at(travel), sigma_at(travel + kPi / 2)};
    // What the velocities hardly know is sought around the reference.
    const Point near = position_of(start.radars[mounts.reference]);
    if (kMostSigmas * radar.position_sigma.real() > kLongestRig) radar.position.real(near.real());
    if (kMostSigmas * radar.position_sigma.imag() > kWidestRig) radar.position.imag(near.imag());
    radar.has_elevation = track->statistics.has_elevation;
    if (radar.has_elevation) level(fitted, track->options, radar);
    radar.azimuth_scale = value_of(fitted.errors.azimuth_scale, 1);
    radar.doppler_scale = value_of(fitted.errors.doppler_scale, value_of(fitted.speed_factor, 1));
    radar.priors = priors_of(priors, fitted.name);
    // The scans bound a lag far better than sightings do, but may have shown a tracker's instead.
    // As among the velocities, an error that does not show is held at zero.
    if (const Quantity& lag = fitted.errors.doppler_lag) {
      radar.priors.doppler_lag = lag->low > 0 || lag->high < 0 ? std::max(-lag->low, lag->high) : 0;
    }
  }
  return radars;
}

}  // namespace radarcal::refine
