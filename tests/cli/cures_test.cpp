// Advice must work when it is followed: each test types the cure that a finding gives.
#include <fstream>

#include "cli/command_line.hpp"
#include "drives.hpp"
#include "radarcal/io/read.hpp"

namespace radarcal {
namespace {

using namespace testing;

class Cures : public CommandLine {
 protected:
  // Writes NAME.csv for each radar, gyro.csv and mounts.csv. The last radar's speeds are multiplied
  // by `speed_factor`, and the gyro's by `gyro_factor`.
  void record(const SimulateOptions& drive, double speed_factor = 1, double gyro_factor = 1) {
    truth_ = mounts_of(drive);
    std::vector<std::ofstream> files;
    std::ofstream mounts("mounts.csv");
    mounts << "name,x,y,yaw_deg\n";
    for (const Mount& mount : truth_) {
      files.emplace_back(mount.name + ".csv")
          << (drive.detections ? "t,x,y,doppler\n" : "t,vx,vy\n");
      mounts << mount.name << ',' << mount.x << ',' << mount.y << ',' << degrees(mount.yaw) << '\n';
      inputs_ += " " + mount.name + ".csv";
    }
    radarcal::simulate(drive, [&](const SimulatedScan& one) {
      const double factor = one.radar + 1 == files.size() ? speed_factor : 1;
      const Scan& scan = one.scan;
      if (!drive.detections) {
        files[one.radar] << scan.time << ',' << factor * one.velocity.vx << ','
                         << factor * one.velocity.vy << '\n';
      }
      for (std::size_t i = 0; i < scan.x.size(); ++i) {
        files[one.radar] << scan.time << ',' << scan.x[i] << ',' << scan.y[i] << ','
                         << factor * scan.doppler[i] << '\n';
      }
    });
    std::ofstream gyro("gyro.csv");
    gyro << "t,yaw_rate\n";
    for (const YawRate& rate : simulate_gyro(drive))
      gyro << rate.time << ',' << gyro_factor * rate.yaw_rate << '\n';
  }

  Calibration calibrate_with(const std::string& flags, int status) const {
    run("calibrate --no-refine --output result.json" + inputs_ + " " + flags, status);
    return io::read_result("result.json").calibration;
  }

  // The cure's flags take the place of `mistake`, and come after `flags`.
  void expect_cured(const std::string& code, const std::string& flags,
                    const std::string& mistake = {}, int status = 3) const {
    const Calibration first = calibrate_with(flags + " " + mistake, status);
    const auto finding = std::ranges::find(first.findings, code, &Finding::code);
    ASSERT_NE(finding, first.findings.end()) << ::testing::PrintToString(first.advice);
    ASSERT_FALSE(finding->cure.empty());
    std::string typed;
    for (const Cure& cure : finding->cure) {
      typed +=
          " --" + cure.option + " " + (cure.radar.empty() ? "" : cure.radar + "=") + cure.value;
    }
    EXPECT_CONTAINS(finding->message, typed);
    const Calibration cured = calibrate_with(flags + typed, 0);
    EXPECT_FALSE(has_finding(cured, code));
    expect_mounts(cured, truth_, {0.3, cured.metric ? 0.1 : 0});
  }

  static SimulateOptions three_radars(bool detections) {
    const std::vector<SimulatedRadar> car = car_rig();
    SimulateOptions drive = town_drive({car[0], car[2], car[3]}, detections, 6, 45);
    drive.gyro = SimulatedGyro{};
    return drive;
  }

 private:
  std::vector<Mount> truth_;
  std::string inputs_;
};

TEST_F(Cures, OneRadarsDetectionsInKilometresPerHour) {
  record(three_radars(true), 3.6);
  expect_cured("doppler_unit", "");
}

TEST_F(Cures, OneRadarsVelocitiesInMilesPerHour) {
  record(three_radars(false), 1 / 0.44704);
  expect_cured("doppler_unit", "");
}

TEST_F(Cures, AFlippedSign) {
  record(three_radars(true), -1);
  expect_cured("doppler_sign", "");
}

TEST_F(Cures, AWrongSignOfVelocitiesIsNotAnsweredWithItself) {
  record(three_radars(false));
  expect_cured("doppler_sign", "--nominal mounts.csv", "--doppler-sign rear_left=-1");
}

TEST_F(Cures, AMirrorThatTheTargetsShow) {
  record(three_radars(true));
  expect_cured("azimuth_mirrored", "", "--azimuth-sign front_right=-1");
}

TEST_F(Cures, AMirrorThatTheVelocitiesAndAGyroShow) {
  SimulateOptions drive = town_drive(robot_rig(), false, 2, 45);
  drive.trajectory = Trajectory::robot;
  drive.gyro = SimulatedGyro{};
  record(drive);
  for (const char* name : {"front", "front_left", "front_right", "rear_left", "rear_right"}) {
    expect_cured("azimuth_mirrored", "--yaw-rate gyro.csv",
                 std::string("--azimuth-sign ") + name + "=-1");
  }
}

TEST_F(Cures, ARigThatIsTheMirrorImageOfItsDrawing) {
  record(three_radars(true));
  expect_cured("azimuth_mirrored", "--nominal mounts.csv", "--azimuth-sign -1");
}

TEST_F(Cures, PosesThatAreInverted) {
  SimulateOptions drive = three_radars(true);
  drive.poses = SimulatedPoses{.position_noise = 0, .yaw_noise = 0};
  record(drive);
  std::ofstream poses("poses.csv");
  poses.precision(12);
  poses << "t,x,y,z,qx,qy,qz,qw\n";
  for (const Pose& pose : simulate_poses(drive)) {
    const Mount inverse = relative_to({"", pose.x, pose.y, pose.yaw}, {});
    poses << pose.time << ',' << inverse.x << ',' << inverse.y << ",0,0,0,"
          << std::sin(inverse.yaw / 2) << ',' << std::cos(inverse.yaw / 2) << '\n';
  }
  poses.close();
  expect_cured("poses_unused", "--poses poses.csv --frame poses");
}

TEST_F(Cures, AGyroInDegreesThatClaimsRadians) {
  record(three_radars(false), 1, degrees(1));
  expect_cured("gyro_unused", "--yaw-rate gyro.csv", "--unit yaw_rate=rad/s", 0);
}

TEST_F(Cures, AVehicleFrameForAPlatformThatMovesSideways) {
  SimulateOptions drive = town_drive(robot_rig(), false);
  drive.trajectory = Trajectory::robot;
  record(drive);
  expect_cured("moves_sideways", "", "--frame vehicle");
}

}  // namespace
}  // namespace radarcal
