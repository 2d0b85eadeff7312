// Straight roads for the refinement, and its errors against the truth.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/simulate.hpp"
#include "support/random.hpp"

namespace radarcal::testing {

inline SimulateOptions straight_road(std::uint64_t seed, double duration = 30) {
  SimulateOptions options;
  options.radars = car_rig();
  options.trajectory = Trajectory::straight;
  options.duration = duration;
  options.seed = seed;
  return options;
}

inline std::vector<Mount> true_mounts(const SimulateOptions& options) {
  std::vector<Mount> mounts;
  mounts.reserve(options.radars.size());
  for (const SimulatedRadar& radar : options.radars) mounts.push_back(radar.mount);
  return mounts;
}

/// Both are not a number for an empty quantity.
struct Miss {
  double error = NAN;
  double half_width = NAN;

  Miss(const Quantity& quantity, double truth) {
    if (!quantity) return;
    error = std::abs(quantity->value - truth);
    half_width = (quantity->high - quantity->low) / 2;
  }
  bool is_empty() const { return std::isnan(error); }
};

/// Of one radar from the reference, in m.
struct Misses {
  Miss along;
  Miss across;
  Miss x;
  Miss y;
  Miss z;
};

/// For every radar but the reference. `truth` is in the vehicle's frame, and `calibration` in the
/// reference's.
inline std::vector<Misses> misses_of(const Calibration& calibration,
                                     const std::vector<Mount>& truth) {
  const Mount reference = *std::ranges::find(truth, calibration.reference, &Mount::name);
  std::vector<Misses> misses;
  for (const RadarCalibration& radar : calibration.radars) {
    if (radar.name == reference.name) continue;
    const Mount mount = *std::ranges::find(truth, radar.name, &Mount::name);
    const std::complex<double> apart(mount.x - reference.x, mount.y - reference.y);
    const std::complex<double> seen = apart * std::polar(1.0, -reference.yaw);
    misses.push_back({{radar.along_travel, apart.real()},
                      {radar.across_travel, apart.imag()},
                      {radar.x, seen.real()},
                      {radar.y, seen.imag()},
                      {radar.z, mount.z - reference.z}});
  }
  return misses;
}

}  // namespace radarcal::testing
