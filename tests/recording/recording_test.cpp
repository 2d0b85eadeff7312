#include "radarcal/recording.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "ego/covariance.hpp"
#include "ego/scene.hpp"
#include "recording/mounts.hpp"
#include "recording/scan_processor.hpp"
#include "recording/target_store.hpp"

namespace radarcal::testing {
namespace {

Track track_of(const std::vector<Scan>& scans, const RadarOptions& options = {}) {
  TrackBuilder builder("front", options);
  for (const Scan& scan : scans) builder.add(scan);
  return builder.finish();
}

std::vector<Scan> scans_of(const Scene& scene, int count, double start = 0) {
  Random random(1);
  std::vector<Scan> scans(count);
  for (int i = 0; i < count; ++i) scans[i] = make_scan(scene, random, start + 0.1 * i);
  return scans;
}

template <typename Stamped>
std::vector<double> times_of(const std::vector<Stamped>& items) {
  std::vector<double> times(items.size());
  std::transform(items.begin(), items.end(), times.begin(),
                 [](const Stamped& item) { return item.time; });
  return times;
}

/// Both the scans of a radar that measures `seen`, and that velocity itself, must give (vx, vy).
void expect_levelled(const Scene& seen, const RadarOptions& options, double vx, double vy) {
  TrackBuilder builder("front", options);
  builder.add(scans_of(seen.exact(), 1)[0]);
  builder.add(EgoVelocity{.time = 1, .vx = seen.vx, .vy = seen.vy, .vz = seen.vz});
  const Track track = builder.finish();
  ASSERT_EQ(track.velocities.size(), 2U);
  for (const EgoVelocity& velocity : track.velocities) {
    EXPECT_NEAR(velocity.vx, vx, 1e-5);
    EXPECT_NEAR(velocity.vy, vy, 1e-5);
    EXPECT_NEAR(velocity.vz, 0, 1e-5);
  }
  EXPECT_EQ(track.statistics.has_elevation, seen.half_height > 0);
}

TEST(Conventions, AxesComeBeforeSigns) {
  const Scene seen{.vx = 2, .vy = 5};
  expect_levelled(seen, {}, 2, 5);
  expect_levelled(seen, {.doppler_sign = -1}, -2, -5);
  expect_levelled(seen, {.azimuth_sign = -1}, 2, -5);
  expect_levelled(seen, {.axes = Axes::y_forward}, 5, -2);
  expect_levelled(seen, {.azimuth_sign = -1, .axes = Axes::y_forward}, 5, 2);
  expect_levelled(seen, {.roll = kPi}, 2, -5);
}

TEST(Conventions, TiltIsLevelled) {
  // A radar that looks down by asin(0.6) sees forward travel at 5 m/s as (4, 0, 3).
  const double pitch = std::asin(0.6);
  expect_levelled({.vx = 4, .vy = 1, .vz = 3, .half_height = 0.3}, {.pitch = pitch}, 5, 1);
  expect_levelled({.vx = 4, .vy = 1}, {.pitch = pitch}, 5, 1);
  // Rolled by as much too, it sees (4, 5, 3) as (4, 5.8, -0.6).
  const RadarOptions both{.roll = pitch, .pitch = pitch};
  expect_levelled({.vx = 4, .vy = 5.8, .vz = -0.6, .half_height = 0.3}, both, 5, 5);
  expect_levelled({.vx = 4, .vy = 5.8}, both, 5, 5);
}

TEST(Conventions, AGivenCovarianceTurnsWithItsVelocity) {
  TrackBuilder builder("front", {.axes = Axes::y_forward, .pitch = radians(60)});
  builder.add(EgoVelocity{.vx = 1, .cov_xx = 3, .cov_xy = 1, .cov_yy = 2, .inliers = 9});
  const EgoVelocity velocity = builder.finish().velocities.at(0);
  EXPECT_NEAR(velocity.cov_xx, 8, 1e-12);
  EXPECT_NEAR(velocity.cov_xy, -2, 1e-12);
  EXPECT_NEAR(velocity.cov_yy, 3, 1e-12);
  EXPECT_EQ(velocity.inliers, 9);
}

TEST(Conventions, ACamerasAxesLookAlongZ) {
  const RadarOptions camera{.axes = Axes::z_forward};
  const Track flat = track_of({Scan{.x = {1}, .y = {0}, .z = {3}, .doppler = {4}}}, camera);
  EXPECT_FALSE(flat.statistics.has_elevation);
  const Scan seen =
      track_of({Scan{.x = {1}, .y = {2}, .z = {3}, .doppler = {4}}}, camera).samples.at(0);
  EXPECT_EQ((std::vector{seen.x[0], seen.y[0], seen.z.at(0)}), (std::vector<float>{3, -1, -2}));

  TrackBuilder builder("front", camera);
  builder.add(EgoVelocity{.vx = 1,
                          .vy = 2,
                          .vz = 3,
                          .cov_xx = 4,
                          .cov_xy = 0.1,
                          .cov_yy = 5,
                          .cov_xz = 0.2,
                          .cov_yz = 0.3,
                          .cov_zz = 6});
  const EgoVelocity velocity = builder.finish().velocities.at(0);
  EXPECT_EQ(vector_of(velocity), Vector3(3, -1, -2));
  EXPECT_EQ(covariance_of(velocity), (Matrix3{{6, -0.2, -0.3}, {-0.2, 4, 0.1}, {-0.3, 0.1, 5}}));
}

TEST(Mounts, TurnToTheBoresightAndKeepWhatIsUnknown) {
  // The usual optical frame of a camera that looks 0.3 rad to the left.
  const Mount optical = along_boresight(
      {.yaw = 0.3 - kPi / 2, .roll = -kPi / 2, .driver_axes = true}, Axes::z_forward);
  EXPECT_NEAR(optical.yaw, 0.3, 1e-12);
  EXPECT_NEAR(std::hypot(optical.roll, optical.pitch), 0, 1e-12);

  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  const Mount untilted = along_boresight(
      {.x = kNan, .yaw = 0.3, .roll = kNan, .pitch = kNan, .driver_axes = true}, Axes::y_forward);
  EXPECT_NEAR(untilted.yaw, 0.3 + kPi / 2, 1e-12);
  EXPECT_TRUE(std::isnan(untilted.x) && std::isnan(untilted.roll) && std::isnan(untilted.pitch));
  const Mount unturned =
      along_boresight({.yaw = kNan, .roll = 0.2, .driver_axes = true}, Axes::y_forward);
  EXPECT_TRUE(std::isnan(unturned.yaw));
  EXPECT_NEAR(unturned.pitch, -0.2, 1e-12);
}

TEST(Targets, KeepTheirDopplerAndHeight) {
  const Scene scene = Scene{.vz = 1, .stationary = 400, .half_height = 0.3}.exact();
  const Scan targets = track_of(scans_of(scene, 1)).targets.at(0);
  ASSERT_EQ(targets.z.size(), 160U);
  for (std::size_t i = 0; i < targets.z.size(); ++i) {
    const Vector3 direction = Vector3(targets.x[i], targets.y[i], targets.z[i]).normalized();
    EXPECT_NEAR(targets.doppler.at(i), -direction.dot(Vector3(scene.vx, scene.vy, 1)), 1e-3);
  }
  EXPECT_TRUE(track_of(scans_of({}, 1)).targets.at(0).z.empty());
}

TEST(Conventions, NearAndBrokenDetectionsAreDropped) {
  constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
  const Scan scan{.x = {1, 3, kNan, 4, 5}, .y = {1, 0, 0, 0, 0}, .doppler = {1, 2, 3, kNan, 5}};
  const Track track = track_of({scan, Scan{.time = kNan}}, {.min_range = 2});
  EXPECT_EQ(track.samples.at(0).doppler, (std::vector<float>{2, 5}));
  EXPECT_EQ(track.statistics.scans, 1U);
  EXPECT_EQ(track.statistics.detections, 2U);
  EXPECT_EQ(track.statistics.solved_scans, 0U);
}

TEST(Conventions, NonsenseIsRefused) {
  for (const RadarOptions& options :
       {RadarOptions{.doppler_sign = 0}, RadarOptions{.azimuth_sign = 2},
        RadarOptions{.window = -1}, RadarOptions{.min_range = -1}, RadarOptions{.roll = kPi / 2}}) {
    EXPECT_THROW(track_of(scans_of({}, 1), options), InputError);
  }
  EXPECT_THROW(track_of({Scan{.x = {1}}}), InputError);
}

TEST(TrackBuilder, SortsAndCounts) {
  std::vector<Scan> scans = scans_of({}, 100, 1.7e9);
  const std::vector<double> times = times_of(scans);
  std::swap(scans[0], scans[3]);
  std::swap(scans[49], scans[51]);
  const Track track = track_of(scans);
  EXPECT_EQ(times_of(track.velocities), times);
  EXPECT_EQ(times_of(track.targets), times);
  EXPECT_EQ(times_of(track.samples), times);
  EXPECT_EQ(std::ssize(track.targets[7].x), track.velocities[7].inliers);
  const TrackStatistics& statistics = track.statistics;
  EXPECT_EQ(statistics.solved_scans, 100U);
  EXPECT_EQ(statistics.detections, 10'000U);
  EXPECT_EQ(statistics.first_time, times.front());
  EXPECT_EQ(statistics.last_time, times.back());
  EXPECT_EQ(statistics.window, 0);
  EXPECT_NEAR(statistics.doppler_noise, 0.04, 0.005);
  EXPECT_GT(statistics.inlier_threshold, 3 * statistics.doppler_noise);
}

TEST(TrackBuilder, IsEmptyAfterFinishing) {
  TrackBuilder builder("front");
  const auto run = [&] {
    for (const Scan& scan : scans_of({}, 30)) builder.add(scan);
    return builder.finish();
  };
  const Track first = run();
  const Track second = run();
  EXPECT_EQ(second.name, "front");
  EXPECT_EQ(second.statistics.scans, 30U);
  EXPECT_EQ(first.velocities.back().vx, second.velocities.back().vx);
}

TEST(TrackBuilder, ExtremeNumbersGiveFiniteVelocitiesOrNone) {
  const std::vector<float> extremes{0,
                                    1e-40F,
                                    1e-19F,
                                    9999,
                                    -1e18F,
                                    3e38F,
                                    std::numeric_limits<float>::infinity(),
                                    std::numeric_limits<float>::quiet_NaN()};
  Random random(1);
  for (const RadarOptions& options :
       {RadarOptions{}, RadarOptions{.pitch = 1}, RadarOptions{.ego = {.paper = true}},
        RadarOptions{.ego = {.inlier_threshold = 1e30}}}) {
    std::vector<Scan> scans = scans_of({.stationary = 200}, 300);
    for (Scan& scan : scans) {
      const std::uint32_t size = 1 + random.below(230);
      for (std::vector<float>* column : {&scan.x, &scan.y, &scan.z, &scan.doppler}) {
        column->resize(size);
        if (column == &scan.z && scan.time < 15) continue;
        for (std::uint32_t left = random.below(size); left > 0; --left) {
          (*column)[random.below(size)] = extremes[random.below(8)];
        }
      }
    }
    const Track track = track_of(scans, options);
    EXPECT_FALSE(track.velocities.empty());
    for (const EgoVelocity& velocity : track.velocities) {
      ASSERT_TRUE(std::isfinite(velocity.vx + velocity.vy + velocity.vz + velocity.cov_xx +
                                velocity.cov_yy));
      ASSERT_GT(velocity.cov_xx * velocity.cov_yy, velocity.cov_xy * velocity.cov_xy);
    }
    EXPECT_TRUE(std::isfinite(track.statistics.doppler_noise + track.statistics.inlier_threshold));
  }
}

TEST(TrackBuilder, SamplesAreEvenlySpread) {
  const Track track = track_of(scans_of({.stationary = 0, .clutter = 12}, 1000));
  ASSERT_EQ(track.samples.size(), 125U);
  for (int i = 0; i < 125; ++i) EXPECT_EQ(track.samples[i].time, 0.1 * (8 * i));
  EXPECT_EQ(track_of(scans_of({.stationary = 5000}, 1)).samples.at(0).x.size(), 512U);
}

TEST(Merging, SparseScansAreStampedAtTheMeanOfTheirDetections) {
  Random random(1);
  std::vector<Scan> scans(100);
  for (int i = 0; i < 100; ++i) {
    scans[i] = make_scan({.stationary = i % 2 == 0 ? 2 : 6, .clutter = 0}, random, 1.7e9 + 0.1 * i);
  }
  const Track track = track_of(scans);
  ASSERT_EQ(track.velocities.size(), 50U);
  EXPECT_NEAR(track.velocities[10].time - 1.7e9, 2.075, 1e-6);
  EXPECT_EQ(track.samples[10].time, track.velocities[10].time);
  EXPECT_EQ(track.statistics.solved_scans, 100U);
  EXPECT_EQ(track.statistics.window, 0.2);
}

TEST(Merging, FollowsTheOptions) {
  const std::vector<Scan> sparse = scans_of(Scene{.stationary = 8, .clutter = 0}.exact(), 60);
  EXPECT_EQ(track_of(sparse, {.window = 0}).velocities.size(), 60U);
  EXPECT_EQ(track_of(sparse, {.ego = {.paper = true}}).velocities.size(), 60U);
  EXPECT_EQ(track_of(scans_of({}, 60), {.window = 0.3}).velocities.size(), 20U);
}

TEST(Merging, OneStampGivesOneVelocity) {
  std::vector<Scan> scans = scans_of({.stationary = 20, .clutter = 0}, 20);
  for (int i = 0; i < 20; i += 2) scans[i + 1].time = scans[i].time;
  const Track track = track_of(scans);
  ASSERT_EQ(track.velocities.size(), 10U);
  EXPECT_EQ(track.samples.back().x.size(), 40U);
}

TEST(ScanProcessor, AnswersADenseScanAtOnce) {
  ScanProcessor processor("front", {});
  int velocities = 0;
  processor.add(scans_of({}, 1)[0], [&](const Scan&, const EgoEstimate& estimate) {
    velocities += estimate.velocity ? 1 : 0;
  });
  EXPECT_EQ(velocities, 1);
}

std::vector<std::uint32_t> all_of(const Scan& scan) {
  std::vector<std::uint32_t> indices(scan.x.size());
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

TEST(Targets, ThinningKeepsTheSameOnesAfterDrivingOn) {
  const Scan before = scans_of({.stationary = 500, .clutter = 0}, 1)[0];
  const auto drive_on = [](Scan scan) {
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      const float ahead = scan.x[i] - 5;
      scan.x[i] = 0.96F * ahead + 0.28F * scan.y[i];
      scan.y[i] = 0.96F * scan.y[i] - 0.28F * ahead;
    }
    return scan;
  };
  TargetThinner thinner;
  const Scan first = drive_on(thinner.thin(before, all_of(before)));
  const Scan second = thinner.thin(drive_on(before), all_of(before));
  ASSERT_EQ(second.x.size(), 160U);
  const std::set<float> kept(first.x.begin(), first.x.end());
  // Thinning at random would keep 51.
  EXPECT_GT(
      std::count_if(second.x.begin(), second.x.end(), [&](float x) { return kept.contains(x); }),
      120);
}

/// The blocks that survive of 200, with room for about 30.
template <typename Motion>
std::set<int> blocks_kept(Motion velocity_in_block) {
  constexpr std::size_t kBudget = 650'000;
  TargetStore store(kBudget);
  Scan scan = scans_of({}, 1)[0];
  const std::vector<std::uint32_t> inliers = all_of(scan);
  for (int i = 0; i < 2000; ++i) {
    scan.time = 0.5 * i;
    store.add(scan, inliers, velocity_in_block(i / 10));
  }
  const std::vector<Scan> targets = store.take();
  std::set<int> blocks;
  for (const Scan& kept : targets) blocks.insert(static_cast<int>(kept.time / 5));
  EXPECT_EQ(targets.size(), 10 * blocks.size()) << "blocks are kept whole";
  EXPECT_LT(targets.size() * (sizeof(Scan) + 1600), kBudget);
  return blocks;
}

TEST(Targets, TurnsAreKeptAndStandstillIsNot) {
  const std::set<int> kept = blocks_kept([](int block) {
    if (block % 20 == 3) return EgoVelocity{.vx = 3, .vy = 1};
    return EgoVelocity{.vx = block % 2 == 0 ? 0.0 : 20.0};
  });
  for (int block = 3; block < 200; block += 20) EXPECT_TRUE(kept.contains(block)) << block;
  for (const int block : kept) EXPECT_EQ(block % 2, 1);
}

TEST(Targets, RadarsShareSomeBlocksWhateverTheySee) {
  const std::set<int> early =
      blocks_kept([](int block) { return EgoVelocity{.vx = 10, .vy = block < 40 ? 1.0 : 0.0}; });
  const std::set<int> late =
      blocks_kept([](int block) { return EgoVelocity{.vx = 10, .vy = block > 160 ? 1.0 : 0.0}; });
  EXPECT_GE(
      std::count_if(early.begin(), early.end(), [&](int block) { return late.contains(block); }),
      std::ssize(early) / 4);
}

}  // namespace
}  // namespace radarcal::testing
