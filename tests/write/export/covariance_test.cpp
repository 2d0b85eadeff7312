// Exports of results that have a posterior. The expected numbers are closed forms.
#include <Eigen/Geometry>

#include "write/export/rigs.hpp"

namespace radarcal::io::files_testing {
namespace {

using Covariance = Eigen::Matrix<double, 6, 6>;

std::vector<double> cells_of(const Eigen::MatrixXd& symmetric) {
  return {symmetric.data(), symmetric.data() + symmetric.size()};
}

/// A level radar at (3.7, 0.1, 0.55), from a flat drive with a lidar at (1.2, 0.3, 1.8) that looks
/// down by `pitch`. The fit has the radar 1.2 m too high, with a deviation of 1.6 m.
Result beside_a_tilted_lidar(double pitch) {
  const Eigen::Quaterniond lidar_from_vehicle(Eigen::AngleAxisd(-pitch, Eigen::Vector3d::UnitY()));
  const Eigen::Vector3d place = lidar_from_vehicle * Eigen::Vector3d(2.5, -0.2, -1.25 + 1.2);
  const Eigen::Vector3d up = lidar_from_vehicle * Eigen::Vector3d::UnitZ();
  Covariance covariance = 1e-6 * Covariance::Identity();
  covariance.topLeftCorner<3, 3>() += 1.6 * 1.6 * up * up.transpose();
  const auto within_limit = [&](int i) {
    const double half_width = 1.96 * std::sqrt(covariance(i, i));
    return half_width > 0.75 ? Quantity()
                             : Estimate{place[i], place[i] - half_width, place[i] + half_width};
  };
  const RadarCalibration front{
      .name = "front",
      .x = within_limit(0),
      .y = within_limit(1),
      .rotation = Rotation{{0, lidar_from_vehicle.y(), 0, lidar_from_vehicle.w()}}};
  const Mount fitted{"front", place.x(), place.y(), 0, place.z(), 0, -pitch};
  return {.calibration = {.reference = "front",
                          .frame = Frame::poses,
                          .radars = {front},
                          .posterior = {{fitted}, cells_of(covariance), cells_of(covariance)},
                          .frame_id = "lidar"}};
}

std::string robot_with_a_lidar(double pitch) {
  return robot(joint("base_link", "lidar",
                     "<origin xyz='1.2 0.3 1.8' rpy='0 " + std::to_string(pitch) + " 0'/>") +
               joint("base_link", "front", "<origin xyz='3.65 0.05 0.550'/>"));
}

auto is_within(double metres, const Triple& expected) {
  return ::testing::Pointwise(::testing::DoubleNear(metres), expected);
}

Triple position_of(const Mount& mount) { return {mount.x, mount.y, mount.z}; }

TEST(OpenHeight, IsSettledByTheUsersFileWhateverTheLidarsTilt) {
  // At the larger tilt, the result has neither x nor z.
  for (const double pitch : {0.0, 0.226893, 0.7}) {
    const std::string urdf = updated(beside_a_tilted_lidar(pitch), robot_with_a_lidar(pitch));
    EXPECT_THAT(position_of(mount_in(urdf, "front")), is_within(1e-4, {3.7, 0.1, 0.55})) << pitch;
    EXPECT_THAT(urdf, HasSubstr(" 0.550'"));

    const ExportOptions options{
        .format = ExportFormat::urdf,
        .parent_frame = "base_link",
        .nominal = {{"lidar", 1.2, 0.3, 0, 1.8, 0, pitch}, {"front", 3.7, 0.05, 0, 0.55}}};
    EXPECT_THAT(position_of(mount_in(exported(beside_a_tilted_lidar(pitch), options), "front")),
                is_within(1e-4, {3.7, 0.1, 0.55}))
        << pitch;
  }
}

TEST(OpenHeight, DoesNotLeakIntoTheFileFromAResultWithoutACovariance) {
  Result result = beside_a_tilted_lidar(0.226893);
  result.calibration.posterior = {};
  EXPECT_THAT(position_of(mount_in(updated(result, robot_with_a_lidar(0.226893)), "front")),
              is_within(1e-4, {3.65, 0.1, 0.55}));
  EXPECT_TRUE(yaml_radar(result, 0)["covariance"].IsNull());
}

TEST(OpenRoll, CorrectsTheYawThatRestsOnIt) {
  // A straight road leaves the turn about x open. The radar looks 0.3 rad down, and is truly turned
  // by 0.05 rad about x from where the fit has it.
  const Eigen::Matrix3d truth = (Eigen::AngleAxisd(0.05, Eigen::Vector3d::UnitX()) *
                                 Eigen::AngleAxisd(0.3, Eigen::Vector3d::UnitY()))
                                    .matrix();
  Covariance covariance = 1e-8 * Covariance::Identity();
  covariance(3, 3) = 0.01;
  Result result = on_vehicle();
  result.calibration.radars[0].pitch = known(0.3);
  result.calibration.posterior = {{{"front", 3.5, 0, 0, 0, 0, 0.3}}, cells_of(covariance)};
  const double roll = std::atan2(truth(2, 1), truth(2, 2));
  const YAML::Node front =
      YAML::Load(exported(result, {.nominal = {{"front", 3.5, 0, 0, 0, roll}}}))["radars"][0];
  EXPECT_THAT(front["rpy"].as<Triple>(), is_within(5e-4, {roll, -std::asin(truth(2, 0)),
                                                          std::atan2(truth(1, 0), truth(0, 0))}));
}

/// Of the rig on_vehicle(): variances of 1 to 6 for front and 7 to 12 for left, in millionths.
Result with_known_errors() {
  Result result = on_vehicle();
  Eigen::MatrixXd covariance = (1e-6 * Eigen::VectorXd::LinSpaced(12, 1, 12)).asDiagonal();
  covariance(0, 6) = covariance(6, 0) = 0.5e-6;
  result.calibration.posterior = {{{"front", 3.5}, {"left", 2, 1, kPi / 2}}, cells_of(covariance)};
  return result;
}

TEST(ExportedCovariance, IsAboutTheParentsAxesAndCountsARadarsErrorAsTheParent) {
  const auto millionths = [](const ExportOptions& options, int row, int column) {
    const YAML::Node front = YAML::Load(exported(with_known_errors(), options))["radars"][0];
    return 1e6 * front["covariance"][row][column].as<double>(NAN);
  };
  EXPECT_NEAR(millionths({}, 4, 4), 5, 1e-6);
  // A lidar that faces left has x where the vehicle has y.
  const ExportOptions lidar{.parent_frame = "lidar", .nominal = {{"lidar", 1, 0, kPi / 2, 2}}};
  EXPECT_NEAR(millionths(lidar, 0, 0), 2, 1e-6);
  EXPECT_NEAR(millionths(lidar, 3, 3), 5, 1e-6);
  // From left, front is at (-1, -1.5), so a turn of left by d moves it by (-1.5 d, d).
  const ExportOptions left{.parent_frame = "left"};
  EXPECT_NEAR(millionths(left, 0, 0), 2 + 8 + 1.5 * 1.5 * 12, 1e-6);
  EXPECT_NEAR(millionths(left, 1, 1), 1 + 7 - 2 * 0.5 + 12, 1e-6);
  EXPECT_NEAR(millionths(left, 0, 5), 1.5 * 12, 1e-6);
  EXPECT_NEAR(millionths(left, 5, 5), 6 + 12, 1e-6);

  const ExportOptions yaw{.only = ExportPart::yaw, .nominal = {{"front", 3.5}}};
  EXPECT_TRUE(std::isnan(millionths(yaw, 0, 0)));
  EXPECT_NEAR(millionths(yaw, 5, 5), 6, 1e-6);
}

TEST(ExportedYaml, HasTheQuaternionAndTheOffsetToTheParentSensorsClock) {
  Result result = on_vehicle();
  result.calibration.radars[1].time_offset = known(0.03);
  const YAML::Node left = yaml_radar(result, 1);
  EXPECT_THAT(left["quaternion_xyzw"].as<std::vector<double>>(),
              ::testing::Pointwise(::testing::DoubleNear(1e-9),
                                   {0.0, 0.0, std::sqrt(0.5), std::sqrt(0.5)}));
  EXPECT_EQ(left["time_offset"].as<double>(), 0.03);
  EXPECT_TRUE(yaml_radar(result, 0)["time_offset"].IsNull());
  EXPECT_EQ(YAML::Load(exported(result))["clock"].Scalar(), "front");

  // At 10 s on the reference's clock, left stamps 9.97 s and the IMU 9.9 s.
  result.calibration.frame = Frame::imu;
  result.calibration.drives = {{.imu_time_offset = known(0.1)}};
  EXPECT_NEAR(9.97 + yaml_radar(result, 1)["time_offset"].as<double>(), 9.9, 1e-9);
  EXPECT_EQ(YAML::Load(exported(result))["clock"].Scalar(), "imu_link");
}

}  // namespace
}  // namespace radarcal::io::files_testing
