// One radar's mount from a ceres::Problem of your own. Here the vehicle's motion is held at what
// its odometry says (columns t, yaw_rate, speed); in yours it may be free, with other residuals.
//
//   06_ceres front.csv odometry.csv
#include <radarcal/ceres.hpp>
#include <radarcal/io/read.hpp>

#include <ceres/ceres.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <deque>
#include <stdexcept>

#if CERES_VERSION_MAJOR == 2 && CERES_VERSION_MINOR == 0  // as in Ubuntu 22.04
using QuaternionManifold = ceres::EigenQuaternionParameterization;
using SubsetManifold = ceres::SubsetParameterization;
#else
using QuaternionManifold = ceres::EigenQuaternionManifold;
using SubsetManifold = ceres::SubsetManifold;
#endif

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: 06_ceres front.csv odometry.csv");
  radarcal::io::DriveInputs inputs;
  inputs.radars = {argv[1]};
  inputs.yaw_rate = argv[2];
  const radarcal::Drive drive = radarcal::io::read_recording({inputs}).drives.at(0);

  Eigen::Quaterniond rotation = Eigen::Quaterniond::Identity();
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  double speed_factor = 1;
  std::deque<Eigen::Vector3d> motion;  // Ceres keeps pointers into it

  ceres::Problem problem;
  problem.AddParameterBlock(rotation.coeffs().data(), 4, new QuaternionManifold);
  problem.AddParameterBlock(position.data(), 3, new SubsetManifold(3, {2}));  // flat ground
  problem.AddParameterBlock(&speed_factor, 1);
  problem.SetParameterBlockConstant(&speed_factor);
  for (const radarcal::EgoVelocity& measured : drive.radars.at(0).velocities) {
    const auto odometry =
        std::partition_point(drive.yaw_rate.begin(), drive.yaw_rate.end(),
                             [&](const auto& sample) { return sample.time < measured.time; });
    if (odometry == drive.yaw_rate.end()) break;
    double* velocity = motion.emplace_back(odometry->speed.value(), 0, 0).data();
    double* angular_velocity = motion.emplace_back(0, 0, odometry->yaw_rate).data();
    problem.AddResidualBlock(radarcal::VelocityResidual::create(measured), new ceres::HuberLoss(2),
                             rotation.coeffs().data(), position.data(), &speed_factor, velocity,
                             angular_velocity);
    problem.SetParameterBlockConstant(velocity);
    problem.SetParameterBlockConstant(angular_velocity);
  }
  ceres::Solver::Summary summary;
  ceres::Solve({}, &problem, &summary);

  const Eigen::Vector3d boresight = rotation * Eigen::Vector3d::UnitX();
  std::printf("%s\nyaw %.4f rad  x %.3f m  y %.3f m\n", summary.BriefReport().c_str(),
              std::atan2(boresight.y(), boresight.x()), position.x(), position.y());
  return summary.termination_type == ceres::CONVERGENCE ? 0 : 3;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
