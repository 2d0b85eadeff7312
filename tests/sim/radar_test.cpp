// What the simulated radars report, against geometry that is worked out here anew.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numeric>
#include <vector>

#include "radarcal/simulate.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

using Complex = std::complex<double>;

std::vector<SimulatedScan> scans_of(const SimulateOptions& options) {
  std::vector<SimulatedScan> scans;
  simulate(options, [&](const SimulatedScan& scan) { scans.push_back(scan); });
  return scans;
}

SimulateOptions one_clean_radar(double duration) {
  return {.radars = {{.mount = {"only", 3, 1, 0.7, 0.5}, .noise = SimulatedNoise::none()}},
          .trajectory = Trajectory::periodic,
          .duration = duration,
          .outlier_share = 0};
}

double rms(const std::vector<double>& values) {
  const double sum = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  return std::sqrt(sum / static_cast<double>(values.size()));
}

Complex planar(const EgoVelocity& velocity) { return {velocity.vx, velocity.vy}; }
Complex planar(const Scan& scan, std::size_t i) { return {scan.x[i], scan.y[i]}; }
double height(const Scan& scan, std::size_t i) { return scan.z.empty() ? 0 : scan.z[i]; }
double range(const Scan& scan, std::size_t i) {
  return std::hypot(std::abs(planar(scan, i)), height(scan, i));
}

double doppler_residual(const Scan& scan, std::size_t i, const EgoVelocity& velocity) {
  const double along =
      scan.x[i] * velocity.vx + scan.y[i] * velocity.vy + height(scan, i) * velocity.vz;
  return scan.doppler[i] + along / range(scan, i);
}

// Seen from above, by one plane rotation after another.
Complex in_world(const SimulatedScan& output, std::size_t i, const Mount& mount) {
  const Scan& scan = output.scan;
  const Complex yz = Complex(scan.y[i], height(scan, i)) * std::polar(1.0, mount.roll);
  const Complex zx = Complex(yz.imag(), scan.x[i]) * std::polar(1.0, mount.pitch);
  const Complex on_vehicle =
      Complex(zx.imag(), yz.real()) * std::polar(1.0, mount.yaw) + Complex(mount.x, mount.y);
  const Pose& pose = output.motion.pose;
  return on_vehicle * std::polar(1.0, pose.yaw) + Complex(pose.x, pose.y);
}

/// Detections that are at one place in the world in two consecutive scans.
struct Resightings {
  double share = 0;
  double worst_doppler_error = 0;  ///< against the change of range
};

Resightings resightings(const SimulateOptions& options) {
  const std::vector<SimulatedScan> scans = scans_of(options);
  const Mount& mount = options.radars[0].mount;
  Resightings result;
  double detections = 0;
  for (std::size_t k = 1; k < scans.size(); k += 10) {
    const Scan& first = scans[k - 1].scan;
    const Scan& second = scans[k].scan;
    std::vector<Complex> places(second.x.size());
    for (std::size_t j = 0; j < places.size(); ++j) places[j] = in_world(scans[k], j, mount);
    for (std::size_t i = 0; i < first.x.size(); ++i) {
      ++detections;
      const Complex place = in_world(scans[k - 1], i, mount);
      const auto match = std::ranges::find_if(
          places, [&](Complex other) { return std::abs(other - place) < 3e-5; });
      if (match == places.end()) continue;
      const auto j = static_cast<std::size_t>(match - places.begin());
      const double rate = (range(second, j) - range(first, i)) / (second.time - first.time);
      const double error = std::abs(rate - (first.doppler[i] + second.doppler[j]) / 2);
      result.worst_doppler_error = std::max(result.worst_doppler_error, error);
      ++result.share;
    }
  }
  result.share /= detections;
  return result;
}

TEST(SimulatedScans, TargetsStayPutAndDopplerIsTheirRangeRate) {
  SimulateOptions level = one_clean_radar(8);
  level.radars[0].rate = 50;
  SimulateOptions flipped = level;
  flipped.radars[0].mount.roll = kPi;
  SimulateOptions tilted = level;
  tilted.radars[0].mount.roll = 0.2;
  tilted.radars[0].mount.pitch = -0.3;
  tilted.radars[0].elevation = true;
  for (const SimulateOptions& options : {level, flipped, tilted}) {
    const Resightings seen = resightings(options);
    EXPECT_NEAR(seen.share, 0.7, 0.15);
    EXPECT_LT(seen.worst_doppler_error, 2e-3);
    for (const SimulatedScan& output : scans_of(options)) {
      ASSERT_NEAR(doppler_residual(output.scan, 0, output.velocity), 0, 1e-5);
    }
  }
}

TEST(SimulatedScans, InATunnelNoTargetIsSeenTwice) {
  SimulateOptions options = one_clean_radar(5);
  options.persistent_targets = false;
  EXPECT_EQ(resightings(options).share, 0);
  const SimulatedScan output = scans_of(options).back();
  ASSERT_GT(output.scan.x.size(), 60U);
  EXPECT_NEAR(doppler_residual(output.scan, 0, output.true_velocity), 0, 1e-5);
}

TEST(SimulatedScans, RadarsShareOneWorld) {
  SimulateOptions options = one_clean_radar(0.01);
  options.radars.push_back(
      {.mount = {"thin", 3, -1, 0.5}, .detections = 20, .noise = SimulatedNoise::none()});
  const std::vector<SimulatedScan> scans = scans_of(options);
  int shared = 0;
  for (std::size_t i = 0; i < scans[0].scan.x.size(); ++i) {
    for (std::size_t j = 0; j < scans[1].scan.x.size(); ++j) {
      const Complex apart = in_world(scans[0], i, options.radars[0].mount) -
                            in_world(scans[1], j, options.radars[1].mount);
      shared += std::abs(apart) < 1e-4 ? 1 : 0;
    }
  }
  EXPECT_GE(shared, 5);
}

TEST(SimulatedScans, TrafficAndClutterHaveTheirShareAndTrafficIsCoherent) {
  const SimulateOptions options{.radars = {{.mount = {"front"}, .noise = SimulatedNoise::none()}},
                                .duration = 30};
  double total = 0;
  double moving = 0;
  double in_company = 0;
  const std::vector<SimulatedScan> scans = scans_of(options);
  for (const SimulatedScan& output : scans) {
    const Scan& scan = output.scan;
    std::vector<std::size_t> outliers;
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      ++total;
      ASSERT_LE(std::abs(std::arg(planar(scan, i))), radians(60.001));
      ASSERT_LE(range(scan, i), 60.001);
      if (std::abs(doppler_residual(scan, i, output.true_velocity)) > 1e-4) outliers.push_back(i);
    }
    for (const std::size_t i : outliers) {
      const auto alike = [&](std::size_t j) {
        return j != i && std::abs(planar(scan, i) - planar(scan, j)) < 5 &&
               std::abs(scan.doppler[i] - scan.doppler[j]) < 1;
      };
      ++moving;
      in_company += std::ranges::any_of(outliers, alike) ? 1 : 0;
    }
  }
  EXPECT_NEAR(total / static_cast<double>(scans.size()), 80, 4);
  EXPECT_NEAR(moving / total, 0.3, 0.02);
  EXPECT_NEAR(in_company / moving, 0.5, 0.1);
}

TEST(SimulatedScans, EachNoiseHasItsSize) {
  SimulateOptions options = one_clean_radar(15);
  options.radars[0].elevation = true;
  const std::vector<SimulatedScan> clean = scans_of(options);
  const SimulatedNoise noise = options.radars[0].noise = {};
  const std::vector<SimulatedScan> noisy = scans_of(options);
  std::vector<std::vector<double>> errors(4);
  for (std::size_t k = 0; k < clean.size(); ++k) {
    const Scan& a = clean[k].scan;
    const Scan& b = noisy[k].scan;
    for (std::size_t i = 0; i < a.x.size(); ++i) {
      errors[0].push_back((b.doppler[i] - a.doppler[i]) / noise.doppler);
      errors[1].push_back((range(b, i) - range(a, i)) / noise.range);
      errors[2].push_back(std::arg(planar(b, i) / planar(a, i)) / noise.azimuth);
      errors[3].push_back((std::asin(b.z[i] / range(b, i)) - std::asin(a.z[i] / range(a, i))) /
                          noise.elevation);
    }
  }
  for (const std::vector<double>& error : errors) {
    EXPECT_NEAR(rms(error), 1, 0.02);
    EXPECT_NEAR(robust_sigma(error), 1, 0.03);
  }
}

TEST(SimulatedScans, CanBeThinAndQuantised) {
  SimulateOptions options = one_clean_radar(60);
  options.radars[0].detections = 6;
  options.radars[0].noise.doppler_step = 0.25;
  std::vector<double> counts;
  for (const SimulatedScan& output : scans_of(options)) {
    counts.push_back(static_cast<double>(output.scan.x.size()));
    for (const float doppler : output.scan.doppler) ASSERT_EQ(std::fmod(doppler, 0.25F), 0);
  }
  EXPECT_GE(median(counts), 5);
  EXPECT_LE(std::ranges::max(counts), 8);
}

TEST(SimulatedScans, FollowTheSeed) {
  SimulateOptions options{.radars = robot_rig(), .trajectory = Trajectory::robot, .duration = 1};
  const std::vector<float> first = scans_of(options).back().scan.doppler;
  EXPECT_EQ(first, scans_of(options).back().scan.doppler);
  ++options.seed;
  EXPECT_NE(first, scans_of(options).back().scan.doppler);
}

TEST(SimulatedScans, KeepTheirClocks) {
  SimulateOptions options{
      .radars = car_rig(), .duration = 20, .start_time = 1.7e9, .detections = false};
  options.radars[0].dropout_start = 4.99;
  options.radars[0].dropout_end = 9.99;
  options.radars[1].time_offset = 0.4;
  options.radars[2].jitter = 0.05;
  std::vector<int> counts(5);
  double previous = options.start_time;
  for (const SimulatedScan& output : scans_of(options)) {
    const double time = output.motion.pose.time;
    ASSERT_GE(time, previous);
    ASSERT_NEAR(output.scan.time + options.radars[output.radar].time_offset, time, 1e-6);
    ASSERT_EQ(output.velocity.time, output.scan.time);
    previous = time;
    ++counts[output.radar];
  }
  EXPECT_EQ(counts[0], 15 * 15);
  EXPECT_EQ(counts[4], 20 * 13);
}

TEST(SimulatedVelocities, AreThoseOfARigidBodyWithItsKnockAndSpeedFactor) {
  SimulateOptions options = one_clean_radar(15);
  options.radars[0].knock_time = 5.01;
  options.radars[0].knock = 0.02;
  options.radars[0].speed_factor = 1.01;
  for (const SimulatedScan& output : scans_of(options)) {
    const TrueMotion& motion = output.motion;
    const Complex expected =
        (Complex(motion.vx, motion.vy) + Complex(0, motion.yaw_rate) * Complex(3, 1)) *
        std::polar(1.0, motion.pose.time > 5.01 ? -0.72 : -0.7);
    ASSERT_LT(std::abs(planar(output.true_velocity) - expected), 1e-12);
    ASSERT_LT(std::abs(planar(output.velocity) - 1.01 * expected), 1e-12);
    ASSERT_NEAR(doppler_residual(output.scan, 0, output.velocity), 0, 1e-5);
  }
}

TEST(SimulatedVelocities, WhiteNoiseMayHaveHeavyTailsAndBeUnderstated) {
  SimulateOptions options = one_clean_radar(600);
  options.detections = false;
  for (const bool heavy : {false, true}) {
    options.radars[0].noise = {.velocity = 0.2, .heavy_tails = heavy, .understated = 4};
    std::vector<double> errors;
    for (const SimulatedScan& output : scans_of(options)) {
      errors.push_back(std::abs(output.velocity.vy - output.true_velocity.vy) / 0.2);
      ASSERT_DOUBLE_EQ(output.velocity.cov_yy, square(0.05));
    }
    // From tables of the normal and of Student's distribution, which has variance 3.
    EXPECT_NEAR(quantile(errors, 0.5), heavy ? 0.765 / std::sqrt(3) : 0.674, 0.03);
    EXPECT_NEAR(quantile(errors, 0.99), heavy ? 5.841 / std::sqrt(3) : 2.576, 0.3);
  }
}

TEST(SimulatedVelocities, SlowErrorsGrowWithSpeedDriftOverSecondsAndAreInTheDopplerToo) {
  SimulateOptions options = one_clean_radar(3000);
  options.trajectory = Trajectory::straight;
  options.radars[0].rate = 2;
  options.radars[0].noise.slow = 0.03;
  std::vector<double> errors;
  simulate(options, [&](const SimulatedScan& output) {
    errors.push_back((output.velocity.vx - output.true_velocity.vx) / (0.003 * output.motion.vx));
    ASSERT_NEAR(doppler_residual(output.scan, 0, output.velocity), 0, 1e-5);
  });
  const auto correlation = [&](std::ptrdiff_t lag) {
    return std::inner_product(errors.begin() + lag, errors.end(), errors.begin(), 0.0) /
           static_cast<double>(errors.size());
  };
  EXPECT_NEAR(rms(errors), 1, 0.1);
  EXPECT_GT(correlation(2), 0.7);
  EXPECT_NEAR(correlation(30), 0, 0.15);
}

TEST(SimulatedRecording, HasEveryRadarAndTheAiding) {
  for (const bool detections : {false, true}) {
    const SimulateOptions options{.radars = pair_rig(),
                                  .duration = 10,
                                  .detections = detections,
                                  .gyro = SimulatedGyro{},
                                  .poses = SimulatedPoses{}};
    const Drive drive = simulate_recording(options).drives.at(0);
    EXPECT_EQ(drive.yaw_rate.size(), 501U);
    EXPECT_EQ(drive.poses.size(), 101U);
    const Track& right = drive.radars.at(1);
    EXPECT_EQ(right.name, "right");
    ASSERT_GE(right.velocities.size(), 145U);
    const EgoVelocity truth = scans_of(options).back().true_velocity;
    EXPECT_LT(std::abs(planar(right.velocities.back()) - planar(truth)), 0.2);
  }
}

}  // namespace
}  // namespace radarcal
