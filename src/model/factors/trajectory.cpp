// A trajectory gives its sensor's velocity, R' (v + w x p) in its own unit, and its turning R' w.
#include "model/factors.hpp"
#include "model/mount.hpp"

namespace radarcal {

Factor pose_velocity_factor(const Site& site, Parameters& parameters) {
  constexpr double kScaleSigma = 0.5;  // around what the start found
  std::vector<std::size_t> indices = mount_indices(parameters, site.sensor);
  indices.push_back(parameters.nuisance(kPoseScale, {site.sensor, site.drive}, {1, kScaleSigma}));
  const Matrix3 base = base_rotation_of(parameters, site.sensor);
  return {3, Trust::stated, indices,
          [base, unit = site.signals.pose_unit](const Query& at, Prediction& velocity) {
            const double per_metre = at.values[6] / unit;
            predict_velocity(at.twist, at.values, base, velocity);
            velocity.by_parameters.leftCols<6>() *= per_metre;
            velocity.by_parameters.col(6) = velocity.value / unit;
            velocity.by_twist *= per_metre;
            velocity.value *= per_metre;
          }};
}

Factor pose_turning_factor(const Site& site, Parameters& parameters) {
  const Matrix3 base = base_rotation_of(parameters, site.sensor);
  return {3, Trust::stated, mount_indices(parameters, site.sensor),
          [base](const Query& at, Prediction& rate) {
            predict_turning(at.twist, at.values, base, rate);
          }};
}

}  // namespace radarcal
