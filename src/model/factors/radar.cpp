// h = c s (I + shear) R' (v + w x (p + lever)) + D(t) e, where e are the errors of the radar's
// scans and D how each moves its fitted velocity.
#include "model/factors.hpp"
#include "model/mount.hpp"

namespace radarcal {
namespace {

// Where each group starts among the factor's parameters, after the mount's six.
constexpr Index kLeverAt = 6;
constexpr Index kShearAt = 8;
constexpr Index kCommonScaleAt = 12;
constexpr Index kErrorsAt = 13;

void predict(const Query& at, const Matrix3& base, const RadarErrorModel* model, Prediction& h) {
  Vector6 mount(at.values);
  mount.head<2>() += Vector2(at.values + kLeverAt);
  predict_velocity(at.twist, mount.data(), base, h);
  const Vector3 ideal = h.value;
  ScanErrorVector errors(at.values + kErrorsAt);
  const double common = at.values[kCommonScaleAt];
  const double own = errors[scan_error::kDopplerScale];
  const double* s = at.values + kShearAt;
  const Matrix3 shear{{1 + s[0], s[1], 0}, {s[1], 1 - s[0], 0}, {s[2], s[3], 1}};
  const Matrix3 gain = common * own * shear;

  h.value = gain * ideal;
  h.by_twist = gain * h.by_twist;
  h.by_parameters.leftCols<6>() = gain * h.by_parameters.leftCols<6>();
  h.by_parameters.middleCols<2>(kLeverAt) = h.by_parameters.leftCols<2>();
  h.by_parameters.col(kShearAt) = common * own * Vector3(ideal.x(), -ideal.y(), 0);
  h.by_parameters.col(kShearAt + 1) = common * own * Vector3(ideal.y(), ideal.x(), 0);
  h.by_parameters.block<1, 2>(2, kShearAt + 2) = common * own * ideal.head<2>();
  h.by_parameters.col(kCommonScaleAt) = own * shear * ideal;
  if (model != nullptr) {
    Sensitivity sensitivity =
        model->sensitivity_at(at.instant.drive, at.instant.time - at.observation.offset);
    // A lagging Doppler also delays the velocity, which would otherwise be fitted as a clock
    // offset.
    for (const Index lag : {scan_error::kDopplerLag, scan_error::kRangeRateLag})
      sensitivity.col(lag) -= at.observation.reading.rate;
    errors[scan_error::kDopplerScale] = 0;
    h.value += sensitivity * errors;
    h.by_parameters.middleCols<scan_error::kCount>(kErrorsAt) = sensitivity;
  }
  h.by_parameters.col(kErrorsAt + scan_error::kDopplerScale) = common * shear * ideal;
}

}  // namespace

Factor radar_factor(const Site& site, Parameters& parameters) {
  const std::size_t radar = site.sensor.index;
  const std::shared_ptr<const ErrorModel>& all = site.signals.errors;
  const RadarErrorModel& model = error_model_of(site.signals, radar);
  std::vector<std::size_t> indices = mount_indices(parameters, site.sensor);
  for (const Field& field : kLeverFields) {
    indices.push_back(parameters.nuisance(field, {site.sensor}, {0, model.lever_sigma}));
  }
  for (Index k = 0; k < model.shear_sigmas.size(); ++k) {
    indices.push_back(
        parameters.nuisance(kShearFields[k], {site.sensor}, {0, model.shear_sigmas[k]}));
  }
  indices.push_back(parameters.nuisance(kCommonScale, {}, {1, all ? all->doppler_scale_sigma : 0}));
  for (Index error = 0; error < scan_error::kCount; ++error) {
    indices.push_back(scan_error_index(parameters, site, radar, error));
  }
  // It shares the ownership of the error model, which it points into.
  const std::shared_ptr<const RadarErrorModel> shared(all, all ? &model : nullptr);
  return {site.signals.has_elevation(radar) ? 3 : 2, Trust::measured, indices,
          [base = base_rotation_of(parameters, site.sensor), shared](
              const Query& at, Prediction& h) { predict(at, base, shared.get(), h); }};
}

}  // namespace radarcal
