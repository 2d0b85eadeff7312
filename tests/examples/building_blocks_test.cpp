// eigen.hpp and ceres.hpp against cases worked by hand.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <memory>
#include <numeric>

#include "radarcal/ceres.hpp"
#include "radarcal/eigen.hpp"
#include "support/angles.hpp"

namespace radarcal {
namespace {

using Eigen::Vector3d;

Estimate exactly(double value) { return {value, value, value}; }

TEST(Isometry, TurnsByRollThenPitchThenYaw) {
  const double quarter = kPi / 2;
  const Eigen::Isometry3d mount = to_isometry(Mount{"a", 1, 2, quarter, 3, quarter, quarter});
  // Pitched down by a quarter turn, the boresight points at the ground, whatever the yaw. The roll
  // takes y to z, the pitch z to x, and the yaw x to y.
  EXPECT_TRUE((mount * Vector3d(10, 0, 0)).isApprox(Vector3d(1, 2, -7)));
  EXPECT_TRUE((mount * Vector3d(0, 10, 0)).isApprox(Vector3d(1, 12, 3)));
}

TEST(Isometry, GoesBackIntoPosesAndMountsEvenLookingStraightDown) {
  for (const double pitch : {0.3, kPi / 2}) {
    const Eigen::Isometry3d given = to_isometry(Mount{"a", 1, 2, 2.5, 3, -0.7, pitch});
    EXPECT_TRUE(to_isometry(to_mount("a", given)).isApprox(given));
  }
  const Pose pose = to_pose(7, to_isometry(Mount{"a", 1, 2, 0.5, 3}));
  EXPECT_EQ(pose.z, 3);
  EXPECT_NEAR(pose.yaw, 0.5, 1e-12);
}

TEST(Isometry, AScanIsMadeFromColumns) {
  const Eigen::Matrix<double, 3, 2> points{{1, 2}, {3, 4}, {5, 6}};
  const Scan scan = to_scan(7, points, Eigen::Vector2f(-1, -2));
  EXPECT_EQ(transform_points(Eigen::Isometry3d::Identity(), scan), points);
  EXPECT_EQ(scan.doppler, (std::vector<float>{-1, -2}));
  EXPECT_TRUE(to_scan(7, points.topRows(2), Eigen::Vector2d(0, 0)).z.empty());
  EXPECT_THROW(to_scan(7, points, Vector3d::Zero()), InputError);
}

TEST(Isometry, OfAResultNeedsAPositionOrAFallback) {
  RadarCalibration radar{.yaw = exactly(kPi / 2), .x = exactly(3)};
  EXPECT_FALSE(to_isometry(radar));
  const Eigen::Isometry3d filled = to_isometry(radar, Mount{"a", 9, 2, 9, 0.5});
  EXPECT_TRUE((filled * Vector3d(1, 0, 0)).isApprox(Vector3d(3, 3, 0.5)));

  radar.y = exactly(-1);
  EXPECT_TRUE((*to_isometry(radar) * Vector3d(1, 0, 0)).isApprox(Vector3d(3, 0, 0)));
  radar.rotation = Rotation{{0.5, 0.5, 0.5, 0.5}};  // takes x to y, y to z and z to x
  EXPECT_TRUE((*to_isometry(radar) * Vector3d(0, 1, 2)).isApprox(Vector3d(5, -1, 1)));
}

TEST(Isometry, MovesAScanWithOrWithoutElevation) {
  const Eigen::Isometry3d mount = to_isometry(Mount{"a", 1, 0, kPi / 2, 0.5});
  Scan scan{0, {10, 0}, {0, 4}, {}, {0, 0}};
  EXPECT_TRUE(transform_points(mount, scan).col(0).isApprox(Vector3d(1, 10, 0.5)));
  scan.z = {0, 2};
  EXPECT_TRUE(transform_points(mount, scan).col(1).isApprox(Vector3d(-3, 0, 2.5)));
}

TEST(JointCovariance, HasSixRowsForEachRadar) {
  Calibration calibration;
  calibration.radars.resize(2);
  EXPECT_EQ(joint_covariance(calibration).rows(), 0);
  calibration.covariance.resize(144);
  std::iota(calibration.covariance.begin(), calibration.covariance.end(), 0);
  EXPECT_EQ(joint_covariance(calibration)(5, 11), 5 * 12 + 11);
}

/// A radar at (3, 1, 0.5) that looks left, on a body at 10 m/s that turns left at 0.2 rad/s and
/// pitches at 0.1 rad/s, moves at (9.85, 0.6, -0.3). With s = 2 it measures (1.2, -19.7, -0.6).
class Residual : public ::testing::Test {
 protected:
  Vector3d evaluate(const EgoVelocity& measured, double** jacobians = nullptr) const {
    const std::array<const double*, 5> blocks = {rotation_.data(), position_.data(), &speed_factor_,
                                                 velocity_.data(), angular_velocity_.data()};
    const std::unique_ptr<ceres::CostFunction> cost(VelocityResidual::create(measured, 0.1));
    Vector3d residual;
    EXPECT_TRUE(cost->Evaluate(blocks.data(), residual.data(), jacobians));
    return residual;
  }

 private:
  std::array<double, 4> rotation_ = {0, 0, std::sqrt(0.5), std::sqrt(0.5)};
  Vector3d position_{3, 1, 0.5};
  double speed_factor_ = 2;
  Vector3d velocity_{10, 0, 0};
  Vector3d angular_velocity_{0, 0.1, 0.2};
};

TEST_F(Residual, IsTheErrorOverItsStandardDeviation) {
  EXPECT_LT(evaluate({0, 1.2, -19.7, -0.6}).norm(), 1e-9);
  EXPECT_TRUE(evaluate({0, 1.1, -19.5, -0.9}).isApprox(Vector3d(1, -2, 3)));
  EXPECT_TRUE(evaluate({0, 1.1, -19.5}).isApprox(Vector3d(1, -2, 0))) << "without elevation";
}

TEST_F(Residual, HasTheMahalanobisLength) {
  // The inverse of [2 1; 1 2] is [2 -1; -1 2] / 3, and the error is (1, -1, 2).
  EgoVelocity measured{
      .vx = 0.2, .vy = -18.7, .vz = -2.6, .cov_xx = 2, .cov_xy = 1, .cov_yy = 2, .cov_zz = 4};
  EXPECT_NEAR(evaluate(measured).squaredNorm(), 2 + 1, 1e-9);
  measured.cov_xy = 3;
  EXPECT_THROW(VelocityResidual{measured}, InputError);
}

TEST_F(Residual, ChangesWithThePositionAsTheTurnSays) {
  Eigen::Matrix<double, 3, 3, Eigen::RowMajor> by_position;
  std::array<double*, 5> jacobians = {nullptr, by_position.data()};
  evaluate({0, 1.2, -19.7, -0.6}, jacobians.data());
  // s R^T (w x (1, 0, 0)) / sigma
  EXPECT_TRUE(by_position.col(0).isApprox(Vector3d(4, 0, -2)));
}

}  // namespace
}  // namespace radarcal
