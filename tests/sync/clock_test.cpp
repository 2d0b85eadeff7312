// The graph of clocks, and the instants that signals are read at.
#include "solutions.hpp"

namespace radarcal {
namespace {

using namespace testing;

TEST(Clocks, OffsetsUpToASecondAreFoundWithNoGuess) {
  for (const double offset : {-1.0, -0.37, 0.0, 0.61, 1.0}) {
    Recording recording = drive_along(wander, {{"a", 0, 0, 0.3}, {"b", 1, -1, 2}});
    for (EgoVelocity& velocity : recording.drives[0].radars[1].velocities) velocity.time -= offset;
    const Clocks clocks = signals_of(recording)[0].clocks;
    EXPECT_NEAR(clocks.of_radar(1).offset_at(0) - clocks.of_radar(0).offset_at(0), offset, 0.03);
  }
}

TEST(Instants, SlowPairsAreDropped) {
  const Path stop_and_go = [](double t) { return wander(std::max(t, 10.0)); };
  const Recording recording = drive_along(stop_and_go, {{"a"}, {"b", 1, 1, 1}});
  const Instants instants = sample_instants(signals_of(recording), {.scans_of = 0});
  EXPECT_NEAR(instants.list.front().time, 10, 0.11);
}

TEST(Clocks, RadarsThatNeverOverlapAreJoinedThroughAThird) {
  Recording recording = wandering_rig(80);
  std::vector<Track>& radars = recording.drives[0].radars;
  std::erase_if(radars[0].velocities, [](const EgoVelocity& one) { return one.time > 38; });
  std::erase_if(radars[2].velocities, [](const EgoVelocity& one) { return one.time < 42; });
  for (EgoVelocity& velocity : radars[1].velocities) velocity.time -= 0.4;
  for (EgoVelocity& velocity : radars[2].velocities) velocity.time += 0.3;
  const Clocks clocks = signals_of(recording)[0].clocks;
  EXPECT_NEAR(clocks.of_radar(2).offset_at(0) - clocks.of_radar(0).offset_at(0), -0.3, 0.05);
}

TEST(Clocks, StampsAndTimesAreInversesAcrossAJumpAndUnderADrift) {
  Clock clock = Clock::with_offset(0.2, true);
  clock.pieces.push_back({30, 0.7});
  clock.drift = 1e-3;
  for (const double time : {5.0, 29.0, 32.0, 100.0})
    EXPECT_NEAR(clock.time_of(clock.stamp_of(time)), time, 1e-6);
  EXPECT_NEAR(clock.stamp_of(100), 100 - 0.7 - 0.1, 1e-9);
}

TEST(Instants, NoneReadsAcrossAGap) {
  Recording recording = wandering_rig(30);
  std::erase_if(recording.drives[0].radars[1].velocities,
                [](const EgoVelocity& one) { return std::abs(one.time - 15) < 2; });
  const Instants instants = sample_instants(signals_of(recording), {});
  ASSERT_GT(instants.list.size(), 50U);
  for (const Instant& instant : instants.list) {
    const double from_gap = std::abs(instant.time - 15);
    if (from_gap < 2 || (from_gap > 3 && from_gap < 12)) {
      EXPECT_EQ(instants.velocity(instant, 1) != nullptr, from_gap > 3) << instant.time;
    }
  }
}

}  // namespace
}  // namespace radarcal
