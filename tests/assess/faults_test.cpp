// The tests for faults, each with a fault of known size and with none.
#include "assess/changes.hpp"
#include "assess/consistency.hpp"
#include "solutions.hpp"
#include "support/plane.hpp"

namespace radarcal {
namespace {

using namespace testing;

Recording with_b_changed(const std::function<void(EgoVelocity&)>& change) {
  Recording recording = wandering_rig();
  std::ranges::for_each(recording.drives[0].radars[1].velocities, change);
  return recording;
}

void turn(EgoVelocity& velocity, double angle) {
  const Vector2 turned = rotated({velocity.vx, velocity.vy}, -angle);
  velocity.vx = turned.x();
  velocity.vy = turned.y();
}

std::optional<std::size_t> mirrored_in(const Recording& recording) {
  const Instants instants = sample_instants(signals_of(recording), {});
  return find_mirrored(regress_on_turns(instants, 0, measured_turns(instants), 5), 0);
}

TEST(Faults, ASoundRigHasNone) {
  const Solution solution = fitted(wandering_rig());
  EXPECT_FALSE(find_change(solution, 0));
  EXPECT_FALSE(find_inconsistent(solution));
  EXPECT_FALSE(mirrored_in(wandering_rig()));
  EXPECT_TRUE(velocities_follow_gyro(solution.instants(), kYawRate));
}

TEST(Faults, AKnockHasItsRadarTimeAndSize) {
  const auto knock = [](EgoVelocity& one) { turn(one, one.time > 25 ? radians(2) : 0); };
  const Change change = find_change(fitted(with_b_changed(knock)), 0).value();
  EXPECT_EQ(change.kind, Change::Kind::knock);
  EXPECT_EQ(change.radar, 1U);
  EXPECT_NEAR(change.time, 25, 2);
  EXPECT_NEAR(std::abs(change.size), radians(2), radians(0.5));
}

TEST(Faults, AClockThatJumpsIsToldFromOneThatDrifts) {
  const auto jump = [](EgoVelocity& one) { one.time += one.time > 35 ? 0.1 : 0; };
  const Change jumped = find_change(fitted(with_b_changed(jump)), 0).value();
  EXPECT_EQ(jumped.kind, Change::Kind::clock_jump);
  EXPECT_NEAR(jumped.size, -0.1, 0.03);
  const auto drift = [](EgoVelocity& one) { one.time *= 1.002; };
  const Change drifted = find_change(fitted(with_b_changed(drift)), 0).value();
  EXPECT_EQ(drifted.kind, Change::Kind::clock_drift);
  EXPECT_NEAR(drifted.size, -0.002, 0.0005);
}

TEST(Faults, ARadarOfAnotherPlatformIsInconsistent) {
  const auto stray = [](EgoVelocity& one) { turn(one, 0.5 * std::sin(1.3 * one.time)); };
  EXPECT_EQ(find_inconsistent(fitted(with_b_changed(stray))), 1U);
}

TEST(Faults, AMirroredRadarShowsAgainstTheYawRate) {
  EXPECT_EQ(mirrored_in(with_b_changed([](EgoVelocity& one) { one.vy = -one.vy; })), 1U);
}

TEST(Faults, AGyroHasItsGainAgainstAnother) {
  DriveSignals drive = signals_of(wandering_rig())[0];
  Recording other = wandering_rig();
  for (YawRate& one : other.drives[0].yaw_rate) one.yaw_rate /= -2;
  drive.aiding[kOwnYawRate] = make_signals(other.drives[0], {"a"}, false).of(kYawRate);
  const GyroComparison comparison = compare_gyro(drive, kYawRate, kOwnYawRate).value();
  EXPECT_TRUE(comparison.related);
  EXPECT_NEAR(comparison.gain, -2, 0.05);
}

}  // namespace
}  // namespace radarcal
