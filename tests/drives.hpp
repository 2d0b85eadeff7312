// Drives for the solver's tests, and ways to compare a result with the truth.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "ideal_radars.hpp"
#include "radarcal/calibrate.hpp"
#include "radarcal/simulate.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"

namespace radarcal::testing {

using Path = std::function<Pose(double)>;

/// A radar's velocity by finite differences of where it is in the world. It shares no formula with
/// the solver or the simulator.
inline EgoVelocity velocity_along(const Path& path, const Mount& mount, double time) {
  const auto place = [&](double when) {
    const Pose pose = path(when);
    return std::pair(pose.x + std::cos(pose.yaw) * mount.x - std::sin(pose.yaw) * mount.y,
                     pose.y + std::sin(pose.yaw) * mount.x + std::cos(pose.yaw) * mount.y);
  };
  constexpr double kStep = 1e-5;
  const auto [x0, y0] = place(time - kStep);
  const auto [x1, y1] = place(time + kStep);
  const double heading = path(time).yaw + mount.yaw;
  return {time, (std::cos(heading) * (x1 - x0) + std::sin(heading) * (y1 - y0)) / (2 * kStep),
          (std::cos(heading) * (y1 - y0) - std::sin(heading) * (x1 - x0)) / (2 * kStep)};
}

/// Moves and turns independently, like the paper's platform.
inline Pose wander(double t) {
  return {t, t + 2 * std::sin(0.42 * t), 1.5 * std::cos(0.84 * t), 0.9 * std::sin(0.6 * t + 1)};
}

/// Exact velocities at 20 Hz.
inline Recording drive_along(const Path& path, const std::vector<Mount>& mounts,
                             double duration = 30) {
  Recording recording{{Drive{}}};
  for (const Mount& mount : mounts) {
    Track& track = recording.drives[0].radars.emplace_back(Track{mount.name});
    for (int i = 0; i < 20 * duration; ++i)
      track.velocities.push_back(velocity_along(path, mount, i / 20.0));
  }
  return recording;
}

inline std::vector<Mount> random_pair(Random& random) {
  const double direction = random.uniform(-kPi, kPi);
  const double apart = random.uniform(1, 3);
  const Mount a{"a", random.uniform(0, 2), random.uniform(-1, 1), random.uniform(-kPi, kPi)};
  return {a,
          {"b", a.x + apart * std::cos(direction), a.y + apart * std::sin(direction),
           random.uniform(-kPi, kPi)}};
}

inline Mount relative_to(const Mount& origin, const Mount& mount) {
  const double x = mount.x - origin.x;
  const double y = mount.y - origin.y;
  return {mount.name, std::cos(origin.yaw) * x + std::sin(origin.yaw) * y,
          std::cos(origin.yaw) * y - std::sin(origin.yaw) * x, wrap_angle(mount.yaw - origin.yaw)};
}

inline std::vector<Mount> mounts_of(const SimulateOptions& options) {
  std::vector<Mount> mounts;
  mounts.reserve(options.radars.size());
  for (const SimulatedRadar& radar : options.radars) mounts.push_back(radar.mount);
  return mounts;
}

inline SimulateOptions town_drive(std::vector<SimulatedRadar> radars, bool detections,
                                  std::uint64_t seed = 1, double duration = 60) {
  SimulateOptions options;
  options.radars = std::move(radars);
  options.detections = detections;
  options.duration = duration;
  options.seed = seed;
  return options;
}

/// Not a number for an empty quantity, so that every comparison with it fails.
inline double value(const Quantity& quantity) { return quantity ? quantity->value : std::nan(""); }
inline double width(const Quantity& quantity) {
  return quantity ? (quantity->high - quantity->low) / 2 : std::nan("");
}

inline bool has_finding(const Calibration& calibration, const std::string& code,
                        const std::string& radar = {}) {
  return std::ranges::any_of(calibration.findings, [&](const Finding& finding) {
    return finding.code == code && (radar.empty() || finding.radar == radar);
  });
}

inline bool mentions(const std::vector<std::string>& sentences, const std::string& part) {
  return std::ranges::any_of(
      sentences, [&](const std::string& one) { return one.find(part) != std::string::npos; });
}

/// A tolerance of zero is not checked.
struct Within {
  double yaw_deg = 0;
  double position = 0;
  double axis_deg = 0;
};

inline void expect_mounts(const Calibration& calibration, const std::vector<Mount>& truth,
                          const Within& within) {
  const Mount reference = *std::ranges::find(truth, calibration.reference, &Mount::name);
  const Mount origin = calibration.frame == Frame::reference ? reference : Mount{};
  for (const Mount& mount : truth) {
    SCOPED_TRACE(mount.name);
    const auto radar = std::ranges::find(calibration.radars, mount.name, &RadarCalibration::name);
    ASSERT_NE(radar, calibration.radars.end());
    const Mount expected = relative_to(origin, mount);
    EXPECT_LT(std::abs(degrees(wrap_angle(value(radar->yaw) - expected.yaw))), within.yaw_deg);
    if (within.position > 0) {
      EXPECT_LT(std::hypot(value(radar->x) - expected.x, value(radar->y) - expected.y),
                within.position);
    }
    if (within.axis_deg > 0 && mount.name != reference.name) {
      const double axis = std::atan2(mount.y - reference.y, mount.x - reference.x) - origin.yaw;
      EXPECT_LT(std::abs(degrees(axis_difference(value(radar->axis), axis))), within.axis_deg);
    }
  }
}

/// The drive, with `change` applied to every scan of the radar at `index`.
inline Recording with_changed_scans(
    const SimulateOptions& options, std::size_t index,
    const std::function<void(Scan&, const SimulatedScan&)>& change) {
  std::vector<TrackBuilder> builders;
  builders.reserve(options.radars.size());
  for (const SimulatedRadar& radar : options.radars)
    builders.emplace_back(radar.mount.name, radar.reading);
  simulate(options, [&](const SimulatedScan& simulated) {
    Scan scan = simulated.scan;
    if (simulated.radar == index) change(scan, simulated);
    builders[simulated.radar].add(scan);
  });
  Recording recording{{Drive{}}};
  for (TrackBuilder& builder : builders) recording.drives[0].radars.push_back(builder.finish());
  return recording;
}

}  // namespace radarcal::testing
