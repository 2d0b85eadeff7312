// Errors, scenes and motion in space, against closed forms and finite differences.
#include <gtest/gtest.h>

#include <Eigen/Geometry>
#include <cmath>
#include <map>
#include <vector>

#include "radarcal/simulate.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

std::vector<SimulatedScan> all_scans(const SimulateOptions& options) {
  std::vector<SimulatedScan> scans;
  simulate(options, [&](const SimulatedScan& scan) { scans.push_back(scan); });
  return scans;
}

SimulateOptions clean(Trajectory trajectory, double duration) {
  return {.radars = {{.mount = {"only", 3, 0, 0, 0.5}, .noise = SimulatedNoise::none()}},
          .trajectory = trajectory,
          .duration = duration,
          .outlier_share = 0};
}

Vector3 point(const Scan& scan, std::size_t i) {
  return {scan.x[i], scan.y[i], scan.z.empty() ? 0.0F : scan.z[i]};
}
Vector3 vector_of(const EgoVelocity& velocity) { return {velocity.vx, velocity.vy, velocity.vz}; }
Vector3 place_of(const Pose& pose) { return {pose.x, pose.y, pose.z}; }
Matrix3 rotation_of(const Pose& pose) {
  return rotation_from_rpy({pose.roll, pose.pitch, pose.yaw});
}
double residual(const SimulatedScan& one, std::size_t i) {
  return one.scan.doppler[i] + point(one.scan, i).normalized().dot(vector_of(one.true_velocity));
}

TEST(Effects, ErrorsActOnEachDetection) {
  SimulateOptions options = clean(Trajectory::straight, 0.05);
  const Scan ideal = all_scans(options)[0].scan;
  options.radars[0].errors = {.doppler_bias = 0.05,
                              .doppler_limit = 5,
                              .azimuth_scale = 1.02,
                              .range_bias = 0.1,
                              .range_coupling = 0.013};
  const Scan real = all_scans(options)[0].scan;
  ASSERT_EQ(real.x.size(), ideal.x.size());
  for (std::size_t i = 0; i < real.x.size(); ++i) {
    EXPECT_NEAR(real.doppler[i], std::remainder(ideal.doppler[i] + 0.05, 10), 1e-5);
    EXPECT_NEAR(std::atan2(real.y[i], real.x[i]), 1.02 * std::atan2(ideal.y[i], ideal.x[i]), 1e-6);
    EXPECT_NEAR(point(real, i).norm(), point(ideal, i).norm() + 0.1 + 0.013 * ideal.doppler[i],
                1e-4);
  }
}

TEST(Effects, ABiasReadsAsForwardSpeed) {
  SimulateOptions options = clean(Trajectory::straight, 0.05);
  options.radars[0].errors.doppler_bias = 0.05;
  const SimulatedScan scan = all_scans(options)[0];
  const double edge = kPi / 3;
  EXPECT_NEAR(scan.velocity.vx - scan.true_velocity.vx,
              -0.05 * 2 * std::sin(edge) / (edge + std::sin(2 * edge) / 2), 1e-4);
}

TEST(Effects, LateDopplerIsThatOfTheEarlierPlace) {
  SimulateOptions options = clean(Trajectory::circle, 0.05);
  options.radars[0].mount.x = 0;
  options.radars[0].errors.doppler_lag = 0.02;
  const SimulatedScan now = all_scans(options)[0];
  for (std::size_t i = 0; i < now.scan.x.size(); ++i) {
    const Vector3 target = point(now.scan, i);
    const double speed = now.motion.vx;
    const Vector3 velocity = rotation_from_rpy({0, 0, -0.02 * now.motion.yaw_rate}).col(0) * speed;
    EXPECT_NEAR(now.scan.doppler[i], -(target + 0.02 * velocity).normalized().dot(velocity), 5e-3);
  }
}

TEST(Effects, ClocksDriftAndJump) {
  SimulateOptions options = clean(Trajectory::town, 2);
  options.radars[0].clock_drift = 0.01;
  options.radars[0].clock_jump_time = 1;
  options.radars[0].clock_jump = -0.2;
  for (const SimulatedScan& one : all_scans(options)) {
    const double time = one.motion.pose.time;
    EXPECT_NEAR(time - one.scan.time, 0.01 * time - (time >= 1 ? 0.2 : 0), 1e-12);
  }
}

TEST(Effects, BodyConvoyAndGhostsDoNotFitTheVelocity) {
  const auto misfits = [](const SimulateOptions& options) {
    double count = 0;
    double all = 0;
    for (const SimulatedScan& one : all_scans(options)) {
      for (std::size_t i = 0; i < one.scan.x.size(); ++i, ++all)
        count += std::abs(residual(one, i)) > 1e-3 ? 1 : 0;
    }
    return count / all;
  };
  SimulateOptions options = clean(Trajectory::straight, 2);
  options.roadside = {.rail = 3, .wall = 6, .post_spacing = 4};
  EXPECT_EQ(misfits(options), 0);
  options.roadside.ghost_share = 0.5;
  EXPECT_GT(misfits(options), 0.05);
  options.roadside = {};
  options.convoy_share = 0.7;
  EXPECT_NEAR(misfits(options), 0.7, 0.05);
  options.convoy_share = 0;
  options.radars[0].body_returns = 20;
  EXPECT_NEAR(misfits(options), 0.2, 0.03);
}

TEST(Effects, AllRadarsSeeTheSamePosts) {
  SimulateOptions options = clean(Trajectory::straight, 3);
  options.radars.push_back(
      {.mount = {"rear", -1, 0, kPi}, .max_range = 40, .noise = SimulatedNoise::none()});
  options.roadside = {.post_spacing = 4, .share = 1};
  std::map<std::size_t, int> posts;
  for (const SimulatedScan& one : all_scans(options)) {
    const Mount& mount = options.radars[one.radar].mount;
    for (std::size_t i = 0; i < one.scan.x.size(); ++i) {
      if (std::abs(std::abs(one.scan.y[i]) - 5) > 1e-4) continue;
      ++posts[one.radar];
      EXPECT_NEAR(
          std::remainder(one.motion.pose.x + mount.x + std::cos(mount.yaw) * one.scan.x[i], 4), 0,
          1e-3);
    }
  }
  EXPECT_GT(posts[0], 500);
  EXPECT_GT(posts[1], 500);
}

TEST(Effects, AccumulatedScansRepeatMovedPoints) {
  SimulateOptions options = clean(Trajectory::straight, 0.1);
  options.radars[0].accumulated = 4;
  const std::vector<SimulatedScan> scans = all_scans(options);
  EXPECT_EQ(scans[1].scan.doppler.back(), scans[0].scan.doppler.back());
  EXPECT_NEAR(scans[1].scan.x.back(), scans[0].scan.x.back() - scans[1].motion.pose.x, 1e-4);
}

class InSpace : public ::testing::TestWithParam<Trajectory> {};

TEST_P(InSpace, RadarPosesAndImuAgree) {
  constexpr double kRate = 100;
  SimulateOptions options = clean(GetParam(), 15);
  const Mount mount{"only", 1, 0.5, 2, 0.7, -1.4, 0.3};
  options.hills = 0.05;
  options.body_roll = 0.008;
  options.detections = false;
  options.radars[0].mount = mount;
  options.radars[0].rate = kRate;
  options.poses = {.rate = kRate, .position_noise = 0, .yaw_noise = 0, .mount = mount, .scale = 2};
  options.imu = {.mount = mount, .rate = kRate, .gyro_noise = 0, .accelerometer_noise = 0};
  const std::vector<SimulatedScan> scans = all_scans(options);
  const std::vector<Pose> poses = simulate_poses(options);
  const std::vector<ImuSample> imu = simulate_imu(options);
  EXPECT_LT(place_of(poses[0]).norm(), 1e-12);
  const Vector3 up =
      (rotation_of(scans[0].motion.pose) * rotation_from_rpy({mount.roll, mount.pitch, mount.yaw}))
          .row(2);
  for (std::size_t i = 1; i + 1 < scans.size(); i += 17) {
    const Matrix3 to_sensor = rotation_of(poses[i]).transpose();
    const Vector3 before = 2 * (place_of(poses[i]) - place_of(poses[i - 1])) * kRate;
    const Vector3 after = 2 * (place_of(poses[i + 1]) - place_of(poses[i])) * kRate;
    EXPECT_LT((to_sensor * (before + after) / 2 - vector_of(scans[i].true_velocity)).norm(), 1e-3);
    const Eigen::AngleAxisd turn(rotation_of(poses[i - 1]).transpose() * rotation_of(poses[i + 1]));
    EXPECT_LT(
        (turn.angle() * turn.axis() * kRate / 2 - Vector3(imu[i].wx, imu[i].wy, imu[i].wz)).norm(),
        1e-3);
    EXPECT_LT((to_sensor * ((after - before) * kRate + 9.80665 * up) -
               Vector3(imu[i].ax, imu[i].ay, imu[i].az))
                  .norm(),
              0.02);
  }
}

INSTANTIATE_TEST_SUITE_P(Effects, InSpace,
                         ::testing::Values(Trajectory::town, Trajectory::carried));

TEST(Effects, PosesJumpAndHaveGaps) {
  SimulateOptions options = clean(Trajectory::standstill, 3);
  options.poses = {.position_noise = 0,
                   .yaw_noise = 0,
                   .mount = Mount{},
                   .jump_time = 1,
                   .jump = 2,
                   .gap_start = 2,
                   .gap_end = 2.5};
  const std::vector<Pose> poses = simulate_poses(options);
  EXPECT_EQ(poses.size(), 26U);
  EXPECT_NEAR((place_of(poses[10]) - place_of(poses[9])).norm(), 2, 1e-9);
}

}  // namespace
}  // namespace radarcal
