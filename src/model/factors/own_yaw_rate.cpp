// The landmarks' bearings turn at the platform's yaw rate, times the radars' mean azimuth scale
// less what was already taken out. The radars' other errors add a small scale and bias.
#include <algorithm>

#include "model/factors.hpp"

namespace radarcal {
namespace {

constexpr Field kTargetsScale = error_field("targets_scale", 1);
constexpr Field kTargetsBias = error_field("targets_bias");
constexpr double kTargetsBiasSigma = 0.001;  // rad/s: a velocity error of 3 cm/s, seen over 30 m
constexpr std::size_t kEnoughRadars = 16;    // for a mean

}  // namespace

Factor own_yaw_rate_factor(const Site& site, Parameters& parameters) {
  std::vector<std::size_t> scales;
  // The slope of an azimuth curve scales the rate, by about its RMS per radian.
  double scale_sigma = 0;
  double taken_out = 0;
  for (std::size_t radar = 0; radar < site.signals.tracks.size() && scales.size() < kEnoughRadars;
       ++radar) {
    if (site.signals.velocities[radar].empty() || site.signals.tracks[radar]->targets.empty())
      continue;
    scales.push_back(scan_error_index(parameters, site, radar, scan_error::kAzimuthScale));
    const RadarErrorModel& model = error_model_of(site.signals, radar);
    taken_out += model.expected[scan_error::kAzimuthScale];
    scale_sigma = std::max(scale_sigma, model.sigmas[scan_error::kAzimuthCurve]);
  }
  std::vector<std::size_t> indices = {
      parameters.nuisance(kTargetsScale, {site.sensor}, {1, scale_sigma}),
      parameters.nuisance(kTargetsBias, {site.sensor, site.drive},
                          {0, scale_sigma > 0 ? kTargetsBiasSigma : 0})};
  indices.insert(indices.end(), scales.begin(), scales.end());
  return {1, Trust::stated, indices,
          [count = std::ssize(scales), taken_out](const Query& at, Prediction& rate) {
            const double share = 1 / static_cast<double>(std::max<Index>(count, 1));
            const double scale =
                at.values[0] + share * (Vector::Map(at.values + 2, count).sum() - taken_out);
            rate.value.x() = scale * yaw_rate(at.twist) + at.values[1];
            rate.by_twist(0, kYawRateComponent) = scale;
            rate.by_parameters.row(0).head<2>() << yaw_rate(at.twist), 1;
            rate.by_parameters.row(0).segment(2, count).setConstant(share * yaw_rate(at.twist));
          }};
}

}  // namespace radarcal
