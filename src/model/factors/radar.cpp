// h = s R' (v + w x p)
#include "model/factors.hpp"
#include "model/mount.hpp"

namespace radarcal {

Factor radar_factor(const Site& site, Parameters& parameters) {
  std::vector<std::size_t> indices = mount_indices(parameters, site.sensor);
  indices.push_back(parameters.index_of(kSpeedFactor, {site.sensor}));
  const Matrix3 base = base_rotation_of(parameters, site.sensor);
  const int rows = site.signals.has_elevation(site.sensor.index) ? 3 : 2;
  return {rows, Trust::measured, indices, [base](const Query& at, Prediction& h) {
            const double factor = at.values[6];
            predict_velocity(at.twist, at.values, base, h);
            h.by_parameters.leftCols<6>() *= factor;
            h.by_parameters.col(6) = h.value;
            h.by_twist *= factor;
            h.value *= factor;
          }};
}

}  // namespace radarcal
