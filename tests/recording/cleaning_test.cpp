// What is done to scans so that the good part of a drive can be used.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "radarcal/recording.hpp"
#include "radarcal/simulate.hpp"
#include "support/random.hpp"

namespace radarcal {
namespace {

SimulateOptions drive_of(const SimulatedRadar& radar, Trajectory trajectory = Trajectory::town) {
  return {.radars = {radar}, .trajectory = trajectory, .duration = 40, .seed = 3};
}

struct Outcome {
  TrackStatistics statistics;
  double right = 0;  ///< the share of scans whose velocity is within the tolerance

  Outcome(const SimulateOptions& options, double tolerance,
          const std::function<void(Scan&)>& alter = {}) {
    TrackBuilder builder("radar", options.radars[0].reading);
    std::map<double, EgoVelocity> truth;
    simulate(options, [&](SimulatedScan one) {
      if (alter) alter(one.scan);
      builder.add(one.scan);
      truth[one.scan.time] = one.true_velocity;
    });
    const Track track = builder.finish();
    statistics = track.statistics;
    for (const EgoVelocity& one : track.velocities) {
      const EgoVelocity& real = truth.at(one.time);
      if (std::hypot(one.vx - real.vx, one.vy - real.vy) < tolerance) ++right;
    }
    right /= static_cast<double>(truth.size());
  }
};

void round_doppler(Scan& scan, float step) {
  for (float& doppler : scan.doppler) doppler = step * std::round(doppler / step);
}

TEST(Cleaning, LeavesSoundScansAlone) {
  for (const SimulatedRadar& radar : car_rig()) {
    for (const float step : {1e-6F, 0.25F}) {
      const Outcome outcome(drive_of(radar), 0.2, [&](Scan& scan) { round_doppler(scan, step); });
      EXPECT_GT(outcome.right, 0.98);
      EXPECT_EQ(outcome.statistics.doppler_limit, 0);
      EXPECT_EQ(outcome.statistics.repeated_detections, 0U);
      EXPECT_LT(outcome.statistics.body_detections, 10U);
    }
  }
}

TEST(Cleaning, UnwrapsDopplerWhereverTheRadarLooks) {
  for (SimulatedRadar radar : car_rig()) {
    for (const double limit : {7.0, 4.0}) {
      radar.errors.doppler_limit = limit;
      const Outcome outcome(drive_of(radar), 0.15);
      EXPECT_GT(outcome.right, 0.97) << radar.mount.name << " at " << limit;
      EXPECT_NEAR(outcome.statistics.doppler_limit, limit, 0.01) << radar.mount.name;
      EXPECT_GT(outcome.statistics.wrapped_scans, 50U);
    }
  }
}

TEST(Cleaning, UnwrapsNearScansBetweenFarOnesThatDoNotWrap) {
  int count = 0;
  const Outcome outcome(drive_of(car_rig()[1]), 0.15, [&](Scan& scan) {
    if (++count % 2 == 0) return;
    for (float& doppler : scan.doppler) doppler = std::remainder(doppler, 14.0F);
  });
  EXPECT_GT(outcome.right, 0.95);
  EXPECT_NEAR(outcome.statistics.doppler_limit, 7, 0.02);
}

TEST(Cleaning, EvensOutStampsThatComeInBunches) {
  TrackBuilder builder("radar");
  std::vector<double> times;
  SimulatedRadar radar = car_rig()[0];
  radar.queue_period = 0.25;
  simulate(drive_of(radar), [&](const SimulatedScan& one) {
    times.push_back(one.motion.pose.time);
    builder.add(one.scan);
  });
  const Track track = builder.finish();
  ASSERT_EQ(track.velocities.size(), times.size());
  // A wait that is spread evenly over 250 ms has a mean of 125 ms, and an RMS about that of 72 ms.
  EXPECT_NEAR(track.statistics.stamp_scatter, 0.072, 0.005);
  for (std::size_t i = 50; i + 50 < times.size(); ++i)
    EXPECT_NEAR(track.velocities[i].time - times[i], 0.125, 0.01);
}

TEST(Cleaning, KeepsTheScansOfAnAgileRig) {
  TrackBuilder builder("radar");
  Random random(1);
  for (int k = 0; k < 100; ++k) {
    // Up to 20 m/s^2, from a gentle start.
    Scan scan{k / 10.0};
    const double speed = 12 + std::min(scan.time * scan.time, 10.0) * std::sin(2 * scan.time);
    for (int i = 0; i < 30; ++i) {
      const double azimuth = random.uniform(-1, 1);
      const double range = random.uniform(5, 50);
      scan.x.push_back(static_cast<float>(range * std::cos(azimuth)));
      scan.y.push_back(static_cast<float>(range * std::sin(azimuth)));
      scan.doppler.push_back(
          static_cast<float>(-speed * std::cos(azimuth) + 0.02 * random.normal()));
    }
    builder.add(scan);
  }
  EXPECT_EQ(builder.finish().velocities.size(), 100U);
}

TEST(Cleaning, FindsASpanThatRoundedDopplerStopsShortOf) {
  SimulatedRadar radar = car_rig()[0];
  radar.errors.doppler_limit = 6;
  const Outcome outcome(drive_of(radar), 0.15, [](Scan& scan) {
    for (float& doppler : scan.doppler) doppler = 0.1F * (std::floor(doppler / 0.1F) + 0.5F);
  });
  EXPECT_NEAR(outcome.statistics.doppler_limit, 6, 0.01);
}

TEST(Cleaning, DropsThePlatformsOwnBody) {
  SimulatedRadar radar = robot_rig()[0];
  radar.detections = 30;
  for (const int returns : {10, 40}) {
    radar.body_returns = returns;
    const Outcome outcome(drive_of(radar, Trajectory::robot), 0.08);
    EXPECT_GT(outcome.right, 0.97) << returns;
    EXPECT_GT(outcome.statistics.body_detections, 200U * returns);
  }
}

TEST(Cleaning, FollowsTheGroundThroughTrafficThatReturnsMore) {
  SimulateOptions options = drive_of(car_rig()[0]);
  options.radars[0].detections = 150;
  options.convoy_share = 0.7;
  EXPECT_GT(Outcome(options, 0.3).right, 0.95);
}

TEST(Cleaning, UsesOnlyTheNewPointsOfAccumulatedClouds) {
  SimulatedRadar radar = car_rig()[1];
  radar.accumulated = 4;
  Random random(1);
  const std::vector<std::function<void(Scan&)>> forms{
      [](Scan& scan) { round_doppler(scan, 0.1F); },
      [](Scan& scan) {
        for (auto* column : {&scan.x, &scan.y, &scan.doppler}) std::ranges::reverse(*column);
      },
      [&](Scan& scan) {
        for (auto left = static_cast<std::uint32_t>(scan.x.size()); left > 1; --left) {
          const std::uint32_t other = random.below(left);
          for (auto* column : {&scan.x, &scan.y, &scan.doppler})
            std::swap((*column)[left - 1], (*column)[other]);
        }
      }};
  for (const auto& form : forms) {
    const Outcome outcome(drive_of(radar), 0.1, form);
    EXPECT_GT(outcome.right, 0.97);
    EXPECT_NEAR(static_cast<double>(outcome.statistics.repeated_detections) /
                    static_cast<double>(outcome.statistics.detections),
                0.8, 0.02);
  }
}

TEST(Cleaning, ValuesThatMerelyRecurAreNoCopies) {
  TrackBuilder builder("radar");
  Random random(1);
  for (int i = 0; i < 100; ++i) {
    Scan scan{.time = 0.1 * i};
    for (int target = 0; target < 50; ++target) {
      const float azimuth = 0.03F * static_cast<float>(target);
      scan.x.push_back(20 * std::cos(azimuth));
      scan.y.push_back(20 * std::sin(azimuth));
      scan.doppler.push_back(target < 40 ? -5 * std::cos(azimuth)
                                         : static_cast<float>(random.uniform(0, 9)));
    }
    builder.add(scan);
  }
  EXPECT_EQ(builder.finish().statistics.repeated_detections, 0U);
}

}  // namespace
}  // namespace radarcal
