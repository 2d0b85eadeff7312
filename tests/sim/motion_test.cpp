// The trajectories, the aiding sensors and the limits on options.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "radarcal/simulate.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

std::vector<TrueMotion> motion_at_10_hz(const SimulateOptions& options) {
  std::vector<double> times;
  for (int i = 0; i <= 10 * options.duration; ++i) times.push_back(i / 10.0);
  return true_motion(options, times);
}

auto extremes(const std::vector<TrueMotion>& motion, double TrueMotion::*field) {
  const auto [low, high] = std::ranges::minmax(motion, {}, field);
  return std::pair(low.*field, high.*field);
}

TEST(SimulatedMotion, VelocitiesAreTheDerivativesOfThePoses) {
  constexpr double kStep = 1e-4;
  for (int kind = 0; kind <= static_cast<int>(Trajectory::standstill); ++kind) {
    const SimulateOptions options{
        .trajectory = static_cast<Trajectory>(kind), .tyre_slip = 0.004, .reversing = true};
    std::vector<double> times;
    for (int i = 1; i < 400; ++i)
      times.insert(times.end(), {0.3 * i - kStep, 0.3 * i, 0.3 * i + kStep});
    const std::vector<TrueMotion> motion = true_motion(options, times);
    for (std::size_t i = 1; i < motion.size(); i += 3) {
      const Pose& before = motion[i - 1].pose;
      const Pose& after = motion[i + 1].pose;
      const std::complex velocity = std::complex(after.x - before.x, after.y - before.y) *
                                    std::polar(0.5 / kStep, -motion[i].pose.yaw);
      ASSERT_NEAR(velocity.real(), motion[i].vx, 1e-3) << kind;
      ASSERT_NEAR(velocity.imag(), motion[i].vy, 1e-3) << kind;
      ASSERT_NEAR((after.yaw - before.yaw) / (2 * kStep), motion[i].yaw_rate, 1e-4) << kind;
    }
  }
}

TEST(SimulatedMotion, DoesNotDependOnWhenItIsSampled) {
  const SimulateOptions options;
  EXPECT_EQ(motion_at_10_hz(options).back().pose.x, true_motion(options, {120}).front().pose.x);
}

TEST(SimulatedMotion, TheCircleIsOneAtVaryingSpeed) {
  const std::vector<TrueMotion> motion = motion_at_10_hz({.trajectory = Trajectory::circle});
  for (const TrueMotion& now : motion)
    ASSERT_NEAR(std::hypot(now.pose.x, now.pose.y - 20), 20, 1e-5);
  const auto [slowest, fastest] = extremes(motion, &TrueMotion::vx);
  EXPECT_GT(fastest - slowest, 2);
}

TEST(SimulatedMotion, TheOtherPlainRoutesAreWhatTheyAreCalled) {
  const auto range = [](Trajectory trajectory, double TrueMotion::*field) {
    return extremes(motion_at_10_hz({.trajectory = trajectory, .duration = 40}), field);
  };
  EXPECT_EQ(range(Trajectory::standstill, &TrueMotion::vx), std::pair(0.0, 0.0));
  EXPECT_EQ(range(Trajectory::straight, &TrueMotion::yaw_rate), std::pair(0.0, 0.0));
  EXPECT_EQ(range(Trajectory::oval, &TrueMotion::yaw_rate).first, 0);
  EXPECT_GT(range(Trajectory::oval, &TrueMotion::yaw_rate).second, 0.3);
  EXPECT_LT(range(Trajectory::figure_of_eight, &TrueMotion::yaw_rate).first, -0.4);
  EXPECT_GT(range(Trajectory::figure_of_eight, &TrueMotion::yaw_rate).second, 0.4);
  EXPECT_GT(range(Trajectory::robot, &TrueMotion::vy).second, 0.3);
}

TEST(SimulatedMotion, ThePeriodicOneRepeatsAndHasThreeDegreesOfFreedom) {
  const std::vector<TrueMotion> motion = motion_at_10_hz({.trajectory = Trajectory::periodic});
  double xy = 0;
  double xw = 0;
  double yw = 0;
  for (std::size_t i = 0; i < 150; ++i) {
    const TrueMotion& now = motion[i];
    const TrueMotion& later = motion[i + 150];
    ASSERT_LT(std::hypot(now.vx - later.vx, now.vy - later.vy, now.yaw_rate - later.yaw_rate),
              1e-12);
    xy += now.vx * now.vy;
    xw += now.vx * now.yaw_rate;
    yw += now.vy * now.yaw_rate;
  }
  EXPECT_LT(std::hypot(xy, xw, yw), 1e-9);
}

TEST(SimulatedMotion, EveryTownDriveTurnsBothWaysAndOnlyReversesWhenAsked) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const std::vector<TrueMotion> motion = motion_at_10_hz({.duration = 60, .seed = seed});
    const auto [right, left] = extremes(motion, &TrueMotion::yaw_rate);
    EXPECT_GT(std::min(left, -right), 0.2) << seed;
    EXPECT_GE(extremes(motion, &TrueMotion::vx).first, 0);
    EXPECT_EQ(extremes(motion, &TrueMotion::vy), std::pair(0.0, 0.0));
    EXPECT_LT(extremes(motion_at_10_hz({.reversing = true, .seed = seed}), &TrueMotion::vx).first,
              -1);
  }
}

TEST(SimulatedMotion, TyresSlipOutwards) {
  for (const TrueMotion& now : motion_at_10_hz({.tyre_slip = 0.004})) {
    ASSERT_NEAR(now.vy, -now.yaw_rate * 0.004 * square(now.vx), 1e-12);
  }
}

TEST(SimulatedAiding, HasTheErrorsAskedFor) {
  SimulateOptions options;
  EXPECT_TRUE(simulate_gyro(options).empty());
  EXPECT_TRUE(simulate_poses(options).empty());
  options.gyro = {.rate = 10,
                  .noise = 0.002,
                  .bias = 0.01,
                  .time_offset = 0.3,
                  .wheel_speed = true,
                  .wheel_speed_factor = 1.05};
  options.poses = {.position_noise = 0.5, .yaw_noise = 0.01};
  const std::vector<TrueMotion> truth = motion_at_10_hz(options);
  const std::vector<YawRate> gyro = simulate_gyro(options);
  const std::vector<Pose> poses = simulate_poses(options);
  ASSERT_EQ(gyro.size(), truth.size());
  ASSERT_EQ(poses.size(), truth.size());
  std::vector<double> errors;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    ASSERT_NEAR(gyro[i].time + 0.3, truth[i].pose.time, 1e-12);
    ASSERT_LE(std::abs(poses[i].yaw), kPi);
    errors.insert(errors.end(), {(gyro[i].yaw_rate - 0.01 - truth[i].yaw_rate) / 0.002,
                                 (gyro[i].speed.value_or(1e9) - 1.05 * truth[i].vx) / 0.02,
                                 (poses[i].y - truth[i].pose.y) / 0.5,
                                 wrap_angle(poses[i].yaw - truth[i].pose.yaw) / 0.01});
  }
  EXPECT_NEAR(robust_sigma(errors), 1, 0.05);
}

std::string refusal(const std::function<void(SimulateOptions&)>& spoil) {
  SimulateOptions options{.radars = pair_rig(), .duration = 1};
  spoil(options);
  try {
    simulate(options, [](const SimulatedScan&) {});
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(SimulateOptions, RefusalsNameTheOption) {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  const std::vector<std::pair<std::string, std::function<void(SimulateOptions&)>>> cases{
      {"accepted", [](auto&) {}},
      {"no radar", [](auto& options) { options.radars.clear(); }},
      {"name of its own", [](auto& options) { options.radars[1].mount.name = "left"; }},
      {"duration is -1", [](auto& options) { options.duration = -1; }},
      {"'right': rate is 0", [](auto& options) { options.radars[1].rate = 0; }},
      {"jitter", [](auto& options) { options.radars[1].jitter = 0.1; }},
      {"yaw is nan", [](auto& options) { options.radars[0].mount.yaw = kNan; }},
      {"noise.doppler", [](auto& options) { options.radars[0].noise.doppler = -1; }},
      {"gyro: rate", [](auto& options) { options.gyro = {.rate = 1e9}; }}};
  for (const auto& [words, spoil] : cases) {
    EXPECT_NE(refusal(spoil).find(words), std::string::npos) << refusal(spoil);
  }
  EXPECT_THROW(true_motion({}, {2, 1}), InputError);
}

}  // namespace
}  // namespace radarcal
