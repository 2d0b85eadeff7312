// First mounts, from exact motion.
#include "solutions.hpp"
#include "space/rigs.hpp"
#include "start/hand_eye.hpp"
#include "start/pair.hpp"
#include "start/travel.hpp"
#include "support/plane.hpp"

namespace radarcal {
namespace {

using namespace testing;

// Drives along a sine, facing the way it goes.
Pose weaving_car(double t) {
  const double x = 8 * t + 10 * std::sin(0.3 * t);
  return {t, x, 6 * std::sin(x / 15), std::atan(0.4 * std::cos(x / 15))};
}

TEST(PairCost, ACarHasTwoExactMinimaAndFreeMotionOne) {
  const std::vector<Mount> mounts = {{"a", 3.5, 0.8, 0.7}, {"b", -0.8, -0.6, -2.4}};
  const auto exact_minima = [&](const Path& path) {
    const Recording recording = drive_along(path, mounts);
    const std::vector<DriveSignals> drives = {make_signals(recording.drives[0], {"a", "b"}, true)};
    const PairCost cost(velocity_pairs(sample_instants(drives, {}), 0, 1));
    std::vector<PairMount> minima = cost.minima();
    std::erase_if(minima, [&](const PairMount& mount) { return cost(mount) > 1e-10; });
    EXPECT_EQ(std::ranges::count_if(
                  minima, [](const PairMount& m) { return std::abs(m.yaw + 3.1) < 1e-5; }),
              1);
    return minima.size();
  };
  EXPECT_EQ(exact_minima(weaving_car), 2U);
  EXPECT_EQ(exact_minima(wander), 1U);
}

TEST(Placements, TheRegressionOnAYawRateGivesEveryMount) {
  const Instants instants = sample_instants(signals_of(wandering_rig()), {});
  const Placements placements = regress_on_turns(instants, 0, measured_turns(instants), 5);
  const Mount truth = relative_to({"a", 0, 0, 0.3}, {"b", 1, -1, 2});
  const Placement& found = placements.at(1).value();
  EXPECT_NEAR(found.yaw, truth.yaw, 0.01);
  EXPECT_LT((found.position - Vector2(truth.x, truth.y)).norm(), 0.03);
  EXPECT_GT(found.mirrored_misfit, 10 * found.misfit);
}

TEST(Travel, StraightRoadShowsTheFrontAndWeavingDoesNot) {
  const SimulateOptions town = town_drive(pair_rig(), false);
  const Travel travel =
      analyse_travel(sample_instants(signals_of(simulate_recording(town)), {}), 0, 0.02);
  EXPECT_TRUE(travel.has_straights);
  EXPECT_NEAR(travel.heading, -town.radars[0].mount.yaw, radians(0.2));
  const Recording weaving = drive_along(weaving_car, {{"a", 3.5, 0.8, 0.7}, {"b", -0.8, -0.6, 2}});
  EXPECT_FALSE(analyse_travel(sample_instants(signals_of(weaving), {}), 0, 0.02).has_straights);
}

TEST(HandEye, FindsARadarAndItsClockAgainstAidsInAnyAxes) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    SimulateOptions drive = carried_rig(seed, 30);
    drive.detections = false;
    const Drive given = simulate_recording(drive).drives[0];
    const HandEyeGuesses guesses =
        guess_hand_eye(with_aids(make_signals(given, {"radar"}, false), given, 5), 0);
    ASSERT_EQ(guesses.size(), 2U);
    for (const HandEyeGuess& guess : guesses) {
      const bool is_imu = guess.aid == kImu;
      const Eigen::Isometry3d truth =
          transform_of(is_imu ? drive.imu->mount : drive.poses->mount.value()).inverse() *
          transform_of(drive.radars[0].mount);
      const AidPlacement& found = guess.way_up.placement;
      EXPECT_LT(Eigen::AngleAxisd(found.rotation * truth.linear().transpose()).angle(), radians(3));
      EXPECT_LT((found.position - truth.translation()).norm(), 0.1);
      EXPECT_NEAR(guess.match.offset, is_imu ? drive.imu->time_offset : drive.poses->time_offset,
                  0.05);
    }
  }
}

}  // namespace
}  // namespace radarcal
