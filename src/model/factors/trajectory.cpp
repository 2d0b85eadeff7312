// A trajectory gives its sensor's velocity, R' (v + w x p) in its own unit, and its turning R' w.
// An attitude that lags turns that velocity by the lag times w. Odometry also turns too much or too
// little, and veers by the second and by the metre.
#include "model/factors.hpp"
#include "model/mount.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

constexpr Field kMapScale = error_field("map_scale", 1);  // against the drive's first map
constexpr Field kAttitudeLag = error_field("attitude_lag");
// Odometry that adds up its own steps may turn late and still have each step in the right axes.
constexpr Field kTurningLag = error_field("turning_lag");
constexpr Field kTurningScale = error_field("turning_scale", 1);
constexpr Field kTurningBias = error_field("turning_bias");
constexpr Field kTurningDrift = error_field("turning_drift");

TrajectoryErrorModel sigmas_at(const Site& site) {
  return site.signals.errors ? site.signals.errors->trajectory : TrajectoryErrorModel{};
}

}  // namespace

Factor pose_velocity_factor(const Site& site, Parameters& parameters) {
  // Both around what the start found.
  constexpr double kScaleSigma = 0.5;
  constexpr double kMapScaleSigma = 0.1;
  std::vector<std::size_t> indices = mount_indices(parameters, site.sensor);
  indices.insert(
      indices.end(),
      {parameters.nuisance(kPoseScale, {site.sensor, site.drive}, {1, kScaleSigma}),
       parameters.nuisance(kMapScale, {site.sensor, site.drive, site.segment},
                           {1, site.segment > 0 ? kMapScaleSigma : 0}),
       parameters.nuisance(kAttitudeLag, {site.sensor}, {0, sigmas_at(site).attitude_lag})});
  const Matrix3 base = base_rotation_of(parameters, site.sensor);
  return {3, Trust::stated, indices,
          [base, unit = site.signals.pose_unit](const Query& at, Prediction& velocity) {
            const double per_metre = at.values[6] * at.values[7] / unit;
            Prediction rate = velocity;
            predict_turning(at.twist, at.values, base, rate);
            predict_velocity(at.twist, at.values, base, velocity);
            // The reading stands in for the velocity, so that this stays linear in the twist.
            const Matrix3 by_rate = -skew(at.observation.reading.value);
            const Matrix3 lagging = at.values[8] * by_rate;
            velocity.by_parameters.leftCols<6>() =
                per_metre * velocity.by_parameters.leftCols<6>() +
                lagging * rate.by_parameters.leftCols<6>();
            velocity.by_parameters.middleCols<3>(6) << velocity.value * at.values[7] / unit,
                velocity.value * at.values[6] / unit, by_rate * rate.value;
            velocity.by_twist = per_metre * velocity.by_twist + lagging * rate.by_twist;
            velocity.value = per_metre * velocity.value + lagging * rate.value;
          }};
}

Factor pose_turning_factor(const Site& site, Parameters& parameters) {
  const TrajectoryErrorModel sigmas = sigmas_at(site);
  std::vector<std::size_t> indices = mount_indices(parameters, site.sensor);
  indices.insert(
      indices.end(),
      {parameters.nuisance(kTurningScale, {site.sensor}, {1, sigmas.turning_scale}),
       parameters.nuisance(kTurningBias, {site.sensor, site.drive}, {0, sigmas.turning_bias}),
       parameters.nuisance(kTurningDrift, {site.sensor}, {0, sigmas.turning_drift}),
       parameters.nuisance(kAttitudeLag, {site.sensor}, {0, sigmas.attitude_lag}),
       parameters.nuisance(kTurningLag, {site.sensor}, {0, sigmas.attitude_lag})});
  const Matrix3 base = base_rotation_of(parameters, site.sensor);
  return {3, Trust::stated, indices, [base](const Query& at, Prediction& rate) {
            const double scale = at.values[6];
            const Vector3 up = base.row(2);
            predict_turning(at.twist, at.values, base, rate);
            rate.by_parameters.leftCols<6>() *= scale;
            rate.by_parameters.middleCols<5>(6) << rate.value, up, at.instant.speed * up,
                -at.observation.reading.rate, -at.observation.reading.rate;
            rate.by_twist *= scale;
            rate.value =
                rate.by_parameters.middleCols<5>(6) * Eigen::Matrix<double, 5, 1>(at.values + 6);
          }};
}

}  // namespace radarcal
