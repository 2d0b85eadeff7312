// Trajectories and IMUs as people have them: with errors of their own, and in other conventions.
#include <gtest/gtest.h>

#include "drives.hpp"
#include "space/aid_errors.hpp"
#include "sync/aid_conventions.hpp"

namespace radarcal::testing {
namespace {

using Isometry = Eigen::Isometry3d;

// Of a recording whose aid has been changed.
struct Trial {
  SimulateOptions drive;
  Frame frame;
  Recording recording;

  Trial(Frame of, const SimulateOptions& options)
      : drive(only_for(of, options)), frame(of), recording(simulate_recording(drive)) {}

  std::vector<Pose>& poses() { return recording.drives[0].poses; }
  std::vector<ImuSample>& imu() { return recording.drives[0].imu; }
  Calibration result() const { return calibrate(recording, {.frame = frame, .refine = false}); }

  void change_poses(const std::function<Isometry(const Isometry&)>& change) {
    for (Pose& pose : poses()) {
      const Isometry changed =
          change(transform_of({"", pose.x, pose.y, pose.yaw, pose.z, pose.roll, pose.pitch}));
      const Vector3 angles = rpy_of(changed.linear());
      const Vector3 place = changed.translation();
      pose = {pose.time, place.x(), place.y(), angles.z(), place.z(), angles.x(), angles.y()};
    }
  }

  void expect_covered(double metres) const {
    const Calibration found = result();
    EXPECT_EQ(found.status, Status::ok) << ::testing::PrintToString(found.advice);
    const MountMisses misses = misses_of(found, drive, 0);
    const Miss& heading = found.radars[0].rotation ? misses.about_axes[2] : misses.angles[2];
    for (const Miss& miss : {misses.position[0], misses.position[1], heading})
      EXPECT_LT(miss.error, 1.5 * miss.half_width);
    EXPECT_LT(misses.across(), metres);
  }

  // The one cure that a finding gives is typed, and must work.
  void expect_cured_by(const std::string& convention) {
    const Calibration refused = result();
    EXPECT_EQ(refused.status, Status::undetermined);
    const auto finding = std::ranges::find(refused.findings, false,
                                           [](const Finding& one) { return one.cure.empty(); });
    ASSERT_NE(finding, refused.findings.end()) << ::testing::PrintToString(refused.advice);
    ASSERT_EQ(finding->cure[0].value, convention);
    undo_conventions(recording.drives[0], frame == Frame::imu ? kImu : kPoses, convention);
    expect_covered(0.1);
  }
};

SimulateOptions carried() { return carried_briefly(3); }

SimulateOptions on_hills() {
  SimulateOptions drive = car_on_hills(2, 60);
  drive.radars.resize(1);
  drive.poses->mount = Mount{"ins", 1, 0, 0, 1.5};
  drive.poses->scale = 1;
  return drive;
}

TEST(AidErrors, NoKindGivesAWrongValue) {
  constexpr std::uint64_t kSeed = 3;
  for (const AidError& error : aid_errors()) {
    SCOPED_TRACE(error.name);
    const Calibration result = error.calibrated(kSeed);
    Judgement judgement;
    judgement.add(result, error.truth(kSeed));
    EXPECT_LT(judgement.worst, 1.5);
    const bool is_named =
        has_finding(result, "heading_is_course") || has_finding(result, "imu_vibrates");
    EXPECT_EQ(result.status == Status::ok, !is_named);
  }
}

TEST(AidErrors, OdometryThatTurnsTooLittleOrVeersIsCorrected) {
  for (const auto& [scale, per_metre] : {std::pair(0.94, 0.0), std::pair(1.0, 0.003)}) {
    Trial trial(Frame::poses, on_wheels(4));
    reckon_anew(trial.poses(), scale, per_metre, 0);
    trial.expect_covered(0.05);
  }
}

TEST(AidErrors, AHeadingThatIsTheDirectionOfTravelGivesAYawAndNoPosition) {
  Trial trial(Frame::poses, with_ins(1));
  EXPECT_FALSE(has_finding(trial.result(), "heading_is_course"));
  Random random(1);
  head_along_travel(trial.recording.drives[0], random);
  const Calibration result = trial.result();
  EXPECT_TRUE(has_finding(result, "heading_is_course"));
  EXPECT_FALSE(result.radars[0].x);
  EXPECT_NEAR(value(result.radars[0].yaw), trial.drive.radars[0].mount.yaw, radians(0.1));
  const Calibration cured =
      calibrate(trial.recording, {.frame = Frame::vehicle, .require = Requirement::yaw});
  EXPECT_NEAR(value(cured.radars[0].x), trial.drive.radars[0].mount.x, 0.3);
}

TEST(AidErrors, HeavyVibrationIsNamed) {
  Trial trial(Frame::imu, car_with_imu(1));
  Random random(1);
  vibrate(trial.recording.drives[0], random, 9);
  EXPECT_TRUE(has_finding(trial.result(), "imu_vibrates"));
}

TEST(AidErrors, VibrationAndCrossAxisGainsAreCoveredAndTheBiasesAreGiven) {
  Trial trial(Frame::imu, carried());
  const Calibration clean = trial.result();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Quantity& bias = clean.drives[0].imu_gyro_bias[axis];
    EXPECT_NEAR(value(bias), trial.drive.imu->gyro_bias[axis], 2 * width(bias));
    EXPECT_LT(width(bias), 0.003);
  }
  Random random(1);
  for (ImuSample& one : trial.imu()) {
    one.ax += 0.01 * one.ay + 1.5 * random.normal();
    one.ay += 0.01 * one.az + 1.5 * random.normal();
    one.az += 1.5 * random.normal();
  }
  trial.expect_covered(0.15);
}

TEST(AidConventions, InvertedPosesAndAQuaternionWithWFirstAreCured) {
  Trial inverted(Frame::poses, carried());
  inverted.change_poses([](const Isometry& pose) { return pose.inverse(); });
  inverted.expect_cured_by("inverted");
  Trial shuffled(Frame::poses, carried());
  shuffled.change_poses([](Isometry pose) {
    const Eigen::Quaterniond q(pose.linear());
    pose.linear() = Eigen::Quaterniond(Eigen::Vector4d(q.w(), q.x(), q.y(), q.z())).matrix();
    return pose;
  });
  shuffled.expect_cured_by("wxyz");
}

TEST(AidConventions, SlopesShowAHeadingFromNorth) {
  Trial trial(Frame::poses, on_hills());
  for (Pose& pose : trial.poses()) pose.yaw -= kPi / 2;
  trial.expect_cured_by("heading-from-north");
}

TEST(AidConventions, UtmPositionsWidenTheYawUntilTheNorthIsStated) {
  // By GeographicLib, true north is 1.883 degrees west of the grid's at 688,000 E and 5,335,000 N.
  constexpr double kConvergence = radians(1.883);
  Trial trial(Frame::poses, on_wheels(4));
  for (Pose& pose : trial.poses())
    pose = {pose.time, pose.x + 688e3, pose.y + 5335e3, pose.yaw - kConvergence};
  const Calibration open = trial.result();
  EXPECT_TRUE(has_finding(open, "north_unstated"));
  EXPECT_NEAR(value(open.radars[0].yaw), trial.drive.radars[0].mount.yaw,
              width(open.radars[0].yaw));
  undo_conventions(trial.recording.drives[0], kPoses, "true-north");
  trial.expect_covered(0.05);
  EXPECT_LT(width(trial.result().radars[0].yaw), radians(0.3));
}

TEST(AidConventions, AnImuThatCannotBeUsedIsToldWhy) {
  const auto advice_after = [](const std::function<void(ImuSample&)>& change) {
    Trial trial(Frame::imu, carried());
    std::ranges::for_each(trial.imu(), change);
    return trial.result();
  };
  const Calibration negated = advice_after(
      [](ImuSample& one) { one = {one.time, one.wx, one.wy, one.wz, -one.ax, -one.ay, -one.az}; });
  EXPECT_TRUE(mentions(negated.advice, "imu=accelerometer-negated"));
  EXPECT_TRUE(negated.findings.at(0).cure.empty());
  const auto lose_packets = [](ImuSample& one) {
    one.time = std::fmod(one.time, 2.3) < 0.2 ? NAN : one.time;
  };
  EXPECT_TRUE(mentions(advice_after(lose_packets).advice, "gaps"));
  const auto no_gravity = [](ImuSample& one) { one.ay = one.az = 0, one.ax = one.wx; };
  EXPECT_TRUE(mentions(advice_after(no_gravity).advice, "Gravity has been removed"));

  Trial halved(Frame::imu, carried());
  for (ImuSample& one : halved.imu())
    one = {one.time, one.wx / 2, one.wy / 2, one.wz / 2, one.ax / 2, one.ay / 2, one.az / 2};
  halved.expect_cured_by("halved");
  EXPECT_THROW(undo_conventions(halved.recording.drives[0], kImu, "inverted"), InputError);
}

}  // namespace
}  // namespace radarcal::testing
