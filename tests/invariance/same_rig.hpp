// Transforms of a recording that lose nothing, and the test that two results are the same rig.
#pragma once

#include "space/rigs.hpp"

namespace radarcal::testing {

inline const RadarCalibration& radar_named(const Calibration& result, const std::string& name) {
  return *std::ranges::find(result.radars, name, &RadarCalibration::name);
}

inline Mount seen_from_above(const RadarCalibration& radar) {
  return {radar.name, value(radar.x), value(radar.y), value(radar.yaw)};
}

/// `other` may be in any level frame. Seen from the reference of `expected`, no value of it may be
/// further off than a quarter of the half-width, and no x further than `share_of_x`.
inline void expect_same_rig(const Calibration& expected, const Calibration& other,
                            double share_of_x = 0.25) {
  const Mount origin = seen_from_above(radar_named(other, expected.reference));
  for (const RadarCalibration& radar : expected.radars) {
    if (radar.name == expected.reference) continue;
    SCOPED_TRACE(radar.name);
    const Mount found = relative_to(origin, seen_from_above(radar_named(other, radar.name)));
    EXPECT_LE(std::abs(wrap_angle(found.yaw - value(radar.yaw))), width(radar.yaw) / 4);
    // A limit may leave a position out of one frame's axes and not of another's.
    if (!radar.x || !radar.y || std::isnan(found.x + found.y)) continue;
    EXPECT_NEAR(found.x, value(radar.x), share_of_x * width(radar.x));
    EXPECT_NEAR(found.y, value(radar.y), width(radar.y) / 4);
  }
}

inline void expect_same_result(const Calibration& expected, const Calibration& other,
                               double share_of_x = 0.25) {
  EXPECT_EQ(other.status, expected.status);
  expect_same_rig(expected, other, share_of_x);
}

inline Recording with_clock_shifted(Recording recording, std::size_t radar, double seconds) {
  Track& track = recording.drives[0].radars[radar];
  for (EgoVelocity& velocity : track.velocities) velocity.time += seconds;
  for (Scan& scan : track.targets) scan.time += seconds;
  for (Scan& scan : track.samples) scan.time += seconds;
  track.statistics.first_time += seconds;
  track.statistics.last_time += seconds;
  return recording;
}

inline Recording in_reverse_order(Recording recording) {
  std::ranges::reverse(recording.drives);
  for (Drive& drive : recording.drives) std::ranges::reverse(drive.radars);
  return recording;
}

/// The trajectory of a sensor that has this mount on the one that the poses follow.
inline Recording with_poses_of(const Mount& sensor, Recording recording) {
  for (Pose& pose : recording.drives[0].poses) {
    const Eigen::Isometry3d moved =
        transform_of({"", pose.x, pose.y, pose.yaw, pose.z, pose.roll, pose.pitch}) *
        transform_of(sensor);
    const Vector3 angles = rpy_of(moved.linear());
    const Vector3 place = moved.translation();
    pose = {pose.time, place.x(), place.y(), angles.z(), place.z(), angles.x(), angles.y()};
  }
  return recording;
}

inline void expect_any_reference_gives(const Calibration& expected, const Recording& recording) {
  for (const Track& track : recording.drives[0].radars) {
    SCOPED_TRACE("from " + track.name);
    if (track.name != expected.reference)
      expect_same_result(expected, calibrate(recording, {.reference = track.name}));
  }
}

}  // namespace radarcal::testing
