// Dead reckoning and the aids' factors, against the truth and finite differences.
#include <gtest/gtest.h>

#include "model/model.hpp"
#include "model/mount.hpp"
#include "space/rigs.hpp"
#include "sync/aids.hpp"

namespace radarcal::testing {
namespace {

TEST(DeadReckoning, FollowsTheTrueVelocityAndIsLinearisedRightly) {
  SimulateOptions drive = carried_rig(1, 8);
  drive.imu = {.gyro_noise = 0,
               .accelerometer_noise = 0,
               .gyro_bias = {0.01, -0.02, 0.005},
               .accelerometer_bias = {0.1, 0, -0.2}};
  const ImuSignals imu = imu_signals(simulate_imu(drive), 0);
  std::vector<double> times;
  for (int i = 30; i < 800; ++i) times.push_back(i / 100.0);
  const std::vector<TrueMotion> truth = true_motion(drive, times);
  std::vector<Sample> samples;
  samples.reserve(truth.size());
  for (const TrueMotion& one : truth) samples.push_back({one.pose.time, {one.vx, one.vy, one.vz}});
  const Pose& first = truth[0].pose;  // the integrals of a stretch from 1 s start at 0.3 s
  InertialState state;
  state << 0.01, -0.02, 0.005, 0.1, 0, -0.2, 0, Vector::Zero(9), samples[0].value,
      -9.80665 * rotation_from_rpy({first.roll, first.pitch, first.yaw}).row(2).transpose();
  const InertialStretch stretch(imu, 1, 7, state);
  for (const double time : {1.0, 3.333, 6.9}) {
    EXPECT_LT(
        (velocity_of(stretch.at(time), state) - Series(samples).read(time, kWindow).value().value)
            .norm(),
        1e-3);
  }
  for (Index k = 0; k < inertial::kCount; ++k) {
    const InertialState moved = state + 1e-6 * InertialState::Unit(k);
    const Vector3 slope = (velocity_of(InertialStretch(imu, 1, 7, moved).at(5), moved) -
                           velocity_of(stretch.at(5), state)) /
                          1e-6;
    EXPECT_LT((slope - stretch.at(5).col(k)).norm(), 1e-3 * (1 + slope.norm())) << k;
  }
}

TEST(SpaceFactors, HaveTheDerivativesOfTheirValues) {
  SimulateOptions drive = carried_rig(2, 10);
  drive.detections = false;
  const Recording recording = simulate_recording(drive);
  Signals drives = {
      with_aids(make_signals(recording.drives[0], {"radar"}, false), recording.drives[0], 5)};
  drives[0].pose_unit = 3;
  Parameters parameters;
  for (const Sensor aid : {kPoses, kImu})
    set_base_rotation(parameters, aid, rotation_from_rpy({1, -0.7, 2}));
  Model model;
  set_instants(model, sample_instants(drives, {.aiding = {}, .aids = Sampling::Aids::required}),
               drives, parameters);
  const Instant& instant = model.instants.list.at(6);
  ASSERT_EQ(instant.count, 5U);
  Random random(3);
  const Twist twist = Twist::NullaryExpr([&] { return random.normal(); });
  for (std::size_t i = instant.first + 1; i < instant.first + instant.count; ++i) {
    Vector values = values_of(parameters, model.factor(i).parameters);
    for (double& value : values) value += 0.01 * random.normal();
    const auto miss = [&](const Twist& at, const Vector& with) {
      Prediction prediction;
      evaluate(model, instant, i, at, with.data(), prediction);
      return prediction;
    };
    const Prediction here = miss(twist, values);
    for (Index k = 0; k < 6; ++k) {
      EXPECT_LT(
          (miss(twist + Twist::Unit(k), values).value - here.value - here.by_twist.col(k)).norm(),
          1e-9)
          << i << " " << k;
    }
    for (Index k = 0; k < values.size(); ++k) {
      const Vector3 slope =
          (miss(twist, values + 1e-7 * Vector::Unit(values.size(), k)).value - here.value) / 1e-7;
      EXPECT_LT((slope - here.by_parameters.col(k)).norm(), 1e-5) << i << " " << k;
    }
  }
}

}  // namespace
}  // namespace radarcal::testing
