// The errors that real trajectories and IMUs have, each applied to a seeded drive.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "space/rigs.hpp"

namespace radarcal::testing {

/// One radar on a car in town, and exact planar poses of the rear axle.
inline SimulateOptions on_wheels(std::uint64_t seed) {
  return {.radars = {car_rig()[1]},
          .duration = 90,
          .poses = SimulatedPoses{.position_noise = 0, .yaw_noise = 0},
          .seed = seed};
}

/// The same car, with an INS that is ahead of the axle.
inline SimulateOptions with_ins(std::uint64_t seed, double rate = 10) {
  SimulateOptions drive = on_wheels(seed);
  drive.poses = {.rate = rate,
                 .position_noise = 0.01,
                 .yaw_noise = radians(0.05),
                 .mount = Mount{"ins", 1.5, 0.2, 0, 1.5}};
  return drive;
}

inline SimulateOptions carried_briefly(std::uint64_t seed) {
  SimulateOptions drive = carried_rig(seed, 30);
  drive.detections = false;
  drive.radars[0].noise.velocity = 0.02;
  return drive;
}

inline SimulateOptions car_with_imu(std::uint64_t seed) {
  SimulateOptions drive = car_on_hills(seed, 90);
  drive.radars.resize(1);
  return drive;
}

/// Adds the poses' steps up again, with errors in their turns, as wheel odometry does.
inline void reckon_anew(std::vector<Pose>& poses, double scale, double per_metre, double bias) {
  const std::vector<Pose> truth = poses;
  for (std::size_t i = 1; i < truth.size(); ++i) {
    const Pose& last = poses[i - 1];
    const double step = std::hypot(truth[i].x - truth[i - 1].x, truth[i].y - truth[i - 1].y);
    const double turn = scale * wrap_angle(truth[i].yaw - truth[i - 1].yaw) + per_metre * step +
                        bias * (truth[i].time - last.time);
    poses[i] = {truth[i].time, last.x + step * std::cos(last.yaw + turn / 2),
                last.y + step * std::sin(last.yaw + turn / 2), last.yaw + turn};
  }
}

inline void delay_attitude(Drive& drive, Random& /*random*/) {
  std::vector<Pose>& poses = drive.poses;
  for (std::size_t i = poses.size() - 1; i > 0; --i)
    poses[i].yaw -= 0.5 * wrap_angle(poses[i].yaw - poses[i - 1].yaw);
}

inline void start_new_map(Drive& drive, Random& random) {
  const double unit = random.uniform(1.5, 4);
  for (Pose& pose : drive.poses) {
    if (pose.time < 14) continue;
    pose.x = unit * pose.x + 50;
    pose.y *= unit;
    pose.z *= unit;
  }
}

inline void renew_positions_each_second(Drive& drive, Random& /*random*/) {
  for (std::size_t i = 0; i < drive.poses.size(); ++i) {
    const Pose& fix = drive.poses[i / 50 * 50];
    drive.poses[i].x = fix.x;
    drive.poses[i].y = fix.y;
    drive.poses[i].z = fix.z;
  }
}

/// By GeographicLib, true north is 1.883 degrees west of the grid's at 688,000 E and 5,335,000 N.
inline void move_into_utm(Drive& drive, Random& /*random*/) {
  for (Pose& pose : drive.poses)
    pose = {pose.time, pose.x + 688e3, pose.y + 5335e3, pose.yaw - radians(1.883)};
}

/// As a GNSS receiver with one antenna does. It keeps its last heading at a standstill.
inline void head_along_travel(Drive& drive, Random& /*random*/) {
  std::vector<Pose>& poses = drive.poses;
  for (std::size_t i = 1; i + 1 < poses.size(); ++i) {
    const double east = poses[i + 1].x - poses[i - 1].x;
    const double north = poses[i + 1].y - poses[i - 1].y;
    poses[i].yaw = std::hypot(east, north) > 0.2 ? std::atan2(north, east) : poses[i - 1].yaw;
    poses[i].roll = poses[i].pitch = 0;
  }
}

inline void change_imu(Drive& drive, const Matrix3& of_gyro, const Matrix3& of_accelerometer) {
  for (ImuSample& one : drive.imu) {
    const Vector3 w = of_gyro * Vector3(one.wx, one.wy, one.wz);
    const Vector3 a = of_accelerometer * Vector3(one.ax, one.ay, one.az);
    one = {one.time, w.x(), w.y(), w.z(), a.x(), a.y(), a.z()};
  }
}

/// Up to 2%, the limit in the data sheets of consumer MEMS.
inline void couple_axes(Drive& drive, Random& random) {
  std::array<Matrix3, 2> gains;
  for (Matrix3& gain : gains) {
    for (Index k = 0; k < 9; ++k) gain(k) = k % 4 == 0 ? 1 : random.uniform(-0.02, 0.02);
  }
  change_imu(drive, gains[0], gains[1]);
}

inline void scale_axes(Drive& drive, Random& random) {
  std::array<Vector3, 2> gains;
  for (Vector3& gain : gains) {
    for (Index k = 0; k < 3; ++k) gain[k] = random.uniform(0.98, 1.02);
  }
  change_imu(drive, gains[0].asDiagonal(), gains[1].asDiagonal());
}

/// The accelerometer passes a filter of first order, which delays it by 20 ms.
inline void filter_accelerometer(Drive& drive, Random& /*random*/) {
  for (std::size_t i = 1; i < drive.imu.size(); ++i) {
    for (const auto axis : {&ImuSample::ax, &ImuSample::ay, &ImuSample::az})
      drive.imu[i].*axis = std::lerp(drive.imu[i - 1].*axis, drive.imu[i].*axis, 0.2);
  }
}

/// An engine of `size` m/s^2 RMS, with a third of the packets lost.
inline void vibrate(Drive& drive, Random& random, double size) {
  const double hertz = random.uniform(40, 90);
  for (ImuSample& one : drive.imu) {
    double phase = 2 * kPi * hertz * one.time + 20 * std::sin(one.time);
    for (const auto axis : {&ImuSample::ax, &ImuSample::ay, &ImuSample::az})
      one.*axis += size * (std::sin(++phase) + 0.7 * random.normal());
    for (const auto axis : {&ImuSample::wx, &ImuSample::wy, &ImuSample::wz})
      one.*axis += 0.01 * size * (std::sin(++phase) + 0.7 * random.normal());
  }
  std::erase_if(drive.imu, [&](const ImuSample& /*one*/) { return random.uniform() < 1.0 / 3; });
}

inline void lose_a_tenth_of_a_second(Drive& drive, Random& /*random*/) {
  std::erase_if(drive.imu, [](const ImuSample& one) { return std::fmod(one.time, 2.3) > 2.2; });
}

struct AidError {
  std::string name;
  Frame frame;
  std::function<SimulateOptions(std::uint64_t)> drive;
  std::function<void(Drive&, Random&)> apply = [](Drive& /*drive*/, Random& /*random*/) {};

  SimulateOptions truth(std::uint64_t seed) const { return only_for(frame, drive(seed)); }

  Calibration calibrated(std::uint64_t seed) const {
    Recording recording = simulate_recording(truth(seed));
    Random random(derive_seed(seed, name));
    apply(recording.drives[0], random);
    return calibrate(recording, {.frame = frame, .motion = false, .threads = 1});
  }
};

inline std::vector<AidError> aid_errors() {
  const auto odometry = [](double scale, double per_metre, double bias) {
    return
        [=](Drive& drive, Random& /*random*/) { reckon_anew(drive.poses, scale, per_metre, bias); };
  };
  const auto ins_at = [](double rate) { return [=](auto seed) { return with_ins(seed, rate); }; };
  const auto engine = [](Drive& drive, Random& random) {
    vibrate(drive, random, 0.5 * std::pow(18, random.uniform()));
  };
  return {{"odometry turns 6% too little", Frame::poses, on_wheels, odometry(0.94, 0, 0)},
          {"one wheel is 0.5% larger", Frame::poses, on_wheels, odometry(1, 0.003, 0)},
          {"odometry veers by 0.2°/s", Frame::poses, on_wheels, odometry(1, 0, radians(0.2))},
          {"the attitude lags by 50 ms", Frame::poses, ins_at(10), delay_attitude},
          {"a camera starts a new map", Frame::poses, carried_briefly, start_new_map},
          {"poses at 1 Hz", Frame::poses, ins_at(1)},
          {"positions renewed at 1 Hz", Frame::poses, ins_at(50), renew_positions_each_second},
          {"UTM with a heading from true north", Frame::poses, on_wheels, move_into_utm},
          {"the heading is the direction of travel", Frame::poses, ins_at(10), head_along_travel},
          {"cross-axis gains of 2%, on a car", Frame::imu, car_with_imu, couple_axes},
          {"cross-axis gains of 2%, carried", Frame::imu, carried_briefly, couple_axes},
          {"scales of 2%", Frame::imu, carried_briefly, scale_axes},
          {"the accelerometer lags by 20 ms", Frame::imu, carried_briefly, filter_accelerometer},
          {"vibration of 0.5 to 9 m/s², on a car", Frame::imu, car_with_imu, engine},
          {"vibration of 0.5 to 9 m/s², carried", Frame::imu, carried_briefly, engine},
          {"gaps of 0.1 s", Frame::imu, carried_briefly, lose_a_tenth_of_a_second}};
}

/// Of the values that a result gives.
struct Judgement {
  int values = 0;
  int covered = 0;
  int wrong = 0;     ///< off by three half-widths, and by 0.05 degrees or 2 cm
  double worst = 0;  ///< half-widths

  void add(const Calibration& result, const SimulateOptions& truth) {
    const MountMisses misses = misses_of(result, truth, 0);
    for (const Miss& miss : misses.position) add(miss, 0.02);
    for (const Miss& miss : result.radars[0].rotation ? misses.about_axes : misses.angles)
      add(miss, radians(0.05));
  }

 private:
  void add(const Miss& miss, double negligible) {
    if (!(miss.half_width > 0)) return;
    ++values;
    covered += miss.error <= miss.half_width ? 1 : 0;
    wrong += miss.error > std::max(3 * miss.half_width, negligible) ? 1 : 0;
    worst = std::max(worst, miss.error / miss.half_width);
  }
};

}  // namespace radarcal::testing
