#include "refine/rig.hpp"

#include <algorithm>
#include <cmath>

#include "model/mount.hpp"
#include "model/radar_errors.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"

namespace radarcal::refine {
namespace {

// Beyond this standard deviation a yaw smears the landmarks over more than the search allows for.
constexpr double kWorstYaw = radians(1.5);

bool has_targets(const Signals& drives, std::size_t radar) {
  return std::ranges::any_of(drives, [&](const DriveSignals& drive) {
    return !drive.velocities[radar].empty() && !drive.tracks[radar]->targets.empty();
  });
}

Radar radar_of(const Start& start, std::size_t index) {
  const JointPosterior& posterior = start.estimate.posterior;
  const Parameters& parameters = posterior.parameters();
  const Block block = Block::radar(index);
  const Vector2 position = radar_position(parameters, index);
  const RadarErrors& errors = start.estimate.errors[index];
  Radar radar{
      .index = index,
      .position = Point(position.x(), position.y()) * direction(-start.travel),
      .yaw = radar_yaw(parameters, index) - start.travel,
      .yaw_sigma = sigma_of(posterior.of(kYaw, block)),
      .has_elevation = has_elevation(start.drives, index),
      .levelling =
          rotation_from_rpy({parameters.get(kRoll, block), parameters.get(kPitch, block), 0}),
      .tilt_sigma =
          std::max(sigma_of(posterior.of(kRoll, block)), sigma_of(posterior.of(kPitch, block))),
      .azimuth_scale = errors.azimuth_scale.value_or(Estimate{1}).value,
      .doppler_scale =
          errors.doppler_scale.value_or(Estimate{parameters.get(kSpeedFactor, block)}).value,
      .azimuth_per_doppler = errors.azimuth_per_doppler.value_or(Estimate{}).value,
      .points_offset = errors.points_offset.value_or(Estimate{}).value,
      .offset_sigma = sigma_of(errors.points_offset.value_or(Estimate{})),
      .sigmas = error_model_of(start.drives.front(), index).sigmas};
  // The scans bound a lag far better than averaged detections do, but may have shown a tracker's
  // instead. As among the velocities, an error that does not show is held at zero.
  if (const Quantity& lag = errors.doppler_lag) {
    radar.sigmas[scan_error::kRangeRateLag] =
        lag->low > 0 || lag->high < 0 ? std::max(-lag->low, lag->high) : 0;
  }
  return radar;
}

}  // namespace

JointPosterior::Function distance_along(const Vector3& axis, std::size_t radar, std::size_t from) {
  return [=](const Parameters& p) {
    return axis.dot(position_of(p, Sensor::radar(radar)) - position_of(p, Sensor::radar(from)));
  };
}

std::vector<Radar> radars_of(const Start& start) {
  const Solution& solution = start.estimate.solution;
  std::vector<Radar> radars;
  for (const std::size_t index : solution.placed_radars()) {
    if (has_targets(start.drives, index)) radars.push_back(radar_of(start, index));
  }
  std::erase_if(radars, [](const Radar& radar) { return !(radar.yaw_sigma < kWorstYaw); });
  std::ranges::sort(radars, {}, [&](const Radar& radar) {
    return std::pair(radar.index != solution.anchor, first_track(start.drives, radar.index).name);
  });
  for (Radar& radar : radars) {
    const Radar& first = radars.front();
    const auto sigma_at = [&](double angle) {
      return sigma_of(
          start.estimate.posterior.of(distance_along(level_axis(angle), radar.index, first.index)));
    };
    radar.position_sigma = {sigma_at(start.travel), sigma_at(start.travel + kPi / 2)};
    // Where the velocities hardly determine a coordinate, the search is centred on the first radar.
    if (kMostSigmas * radar.position_sigma.real() > kLongestRig)
      radar.position.real(first.position.real());
    if (kMostSigmas * radar.position_sigma.imag() > kWidestRig)
      radar.position.imag(first.position.imag());
  }
  return radars;
}

}  // namespace radarcal::refine
