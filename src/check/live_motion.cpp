#include "check/live_motion.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "check/reframe.hpp"
#include "model/mount.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kStale = 0.3;  // s behind the newest scan: such a radar is not waited for

// A scan's covariance knows nothing of the errors that drift. `levelling` is the rig's.
Series recent_series(const LiveTrack& track, const Matrix3& levelling, double origin) {
  constexpr double kDriftShare = 0.003;
  constexpr double kUnknownSigma = 0.05;  // m/s
  const Matrix3 rest = levelling * levelling_of(track.options()).transpose();
  std::vector<Sample> samples;
  for (const EgoVelocity& one : track.newest()) {
    if (!samples.empty() && one.time - origin <= samples.back().time) continue;
    Sample& sample = samples.emplace_back(Sample{one.time - origin, {one.vx, one.vy, 0}});
    if (one.vz != 0) sample.value.head<2>() = rest.topRows<2>() * Vector3(one.vx, one.vy, one.vz);
    auto covariance = sample.covariance.topLeftCorner<2, 2>();
    covariance << one.cov_xx, one.cov_xy, one.cov_xy, one.cov_yy;
    if (!(one.cov_xx * one.cov_yy > square(one.cov_xy))) {
      covariance = square(kUnknownSigma) * Matrix2::Identity();
    }
    covariance.diagonal().array() += square(kDriftShare) * sample.value.squaredNorm();
  }
  return Series(std::move(samples));
}

}  // namespace

const RadarOptions& options_of(const std::string& radar, const MonitorOptions& options) {
  const auto own = options.radars.find(radar);
  return own != options.radars.end() ? own->second : options.defaults;
}

std::optional<Rig> stored_rig(const Calibration& stored, const MonitorOptions& options) {
  if (is_of_a_sensor(stored)) return std::nullopt;
  Rig rig;
  for (std::size_t k = 0; k < stored.radars.size(); ++k) {
    const RadarCalibration& radar = stored.radars[k];
    RadarOptions tilt = options_of(radar.name, options);
    // Roll is taken modulo a half turn, since nominal mounts seldom say that a radar is upside
    // down.
    const double read = tilt.roll.value_or(0);
    if (radar.roll) tilt.roll = read + std::remainder(radar.roll->value - read, kPi);
    if (radar.pitch) tilt.pitch = radar.pitch->value;
    rig.levelling.push_back(levelling_of(tilt));
    rig.names.push_back(radar.name);
    rig.placed.push_back(radar.yaw && radar.x && radar.y);
    if (!radar.yaw || !radar.x || !radar.y) continue;
    rig.parameters.set(kYaw, Block::radar(k), radar.yaw->value);
    rig.parameters.set(kSpeedFactor, Block::radar(k),
                       radar.speed_factor.value_or(Estimate{1}).value);
    set_radar_position(rig.parameters, k, {radar.x->value, radar.y->value});
  }
  return std::ranges::count(rig.placed, true) >= 2 ? std::optional(rig) : std::nullopt;
}

std::optional<Motion> newest_motion(const Rig& rig, const std::deque<LiveTrack>& tracks) {
  DriveSignals signals{.clocks = rig.clocks};
  signals.velocities.resize(rig.names.size());
  for (const LiveTrack& track : tracks) {
    if (!track.newest().empty()) signals.origin = track.newest().back().time;
  }
  std::vector<double> ends;
  for (std::size_t k = 0; k < rig.names.size(); ++k) {
    const auto track = std::ranges::find(tracks, rig.names[k], &LiveTrack::name);
    if (!rig.placed[k] || track == tracks.end() || track->newest().empty()) continue;
    signals.velocities[k] = recent_series(*track, rig.levelling[k], signals.origin);
    ends.push_back(rig.clocks.of_radar(k).time_of(signals.velocities[k].samples().back().time));
  }
  if (ends.size() < 2) return std::nullopt;
  std::erase_if(ends,
                [newest = std::ranges::max(ends)](double end) { return end < newest - kStale; });
  return motion_at(signals, rig, std::ranges::min(ends));
}

}  // namespace radarcal
