#include "lidar/view.hpp"

#include "model/mount.hpp"
#include "model/radar_errors.hpp"

namespace radarcal::lidar {

Vector3 up_of(const Parameters& parameters) { return rotation_of(parameters, kPoses).row(2); }

Rigid mount_of(const Parameters& parameters, const Signals& drives, std::size_t radar) {
  const auto on_platform = [&](Sensor sensor) {
    return Rigid{rotation_of(parameters, sensor), position_of(parameters, sensor)};
  };
  return on_platform(kPoses).inverse() * on_platform(Sensor::radar(radar)) *
         Rigid{levelling_of(first_track(drives, radar).options)};
}

View::View(const Recording& recording, const Signals& drives, const RigEstimate* estimate,
           const Vector3& up)
    : recording_(recording),
      drives_(drives),
      estimate_(estimate),
      up_(up),
      submaps_(drives.size()) {
  for (std::size_t d = 0; d < drives.size(); ++d) {
    const LidarRecord* record = recording.drives[d].lidar.get();
    // A drive whose trajectory the fit left out has no clock.
    if (record == nullptr || (estimate != nullptr && drives[d].of(velocity_of(kPoses)).empty()))
      continue;
    for (const Submap& submap : record->followed) submaps_[d].emplace_back(submap, up);
    if (estimate != nullptr) continue;
    for (const Submap& submap : record->single) submaps_[d].emplace_back(submap, up);
  }
}

Detections View::detections_of(std::size_t radar) const {
  Detections detections;
  for (std::size_t d = 0; d < drives_.size(); ++d) {
    const Track* track = drives_[d].tracks[radar];
    if (track == nullptr || submaps_[d].empty()) continue;
    Timing timing{drives_[d].origin};
    double azimuth_scale = 1;
    if (estimate_ == nullptr) {
      timing.lidar = Clock::with_offset(-recording_.drives[d].lidar->lead, false);
    } else {
      if (drives_[d].velocities[radar].empty()) continue;
      const Clocks clocks = estimate_->solution.clocks()[d];
      timing.radar = clocks.of_radar(radar);
      timing.lidar = clocks.of(kPoses);
      azimuth_scale += estimate_->posterior.parameters().get(
          kScanErrorFields[scan_error::kAzimuthScale], Block::radar(radar));
    }
    add_detections(*track, submaps_[d], timing, azimuth_scale, detections);
  }
  return detections;
}

}  // namespace radarcal::lidar
