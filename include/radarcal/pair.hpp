// The paper's stages for two radars, a and b, one by one. They give no intervals, and do not look
// for a car's second answer: calibrate() does both.
//
// The model is  h_a = v  and  h_b = R(theta_ba) (v + omega_gamma (cos theta_t, sin theta_t)).
#pragma once

#include <vector>

#include "radarcal/calibration.hpp"
#include "radarcal/types.hpp"

namespace radarcal {

/// Both radars' velocities at one time, which is that of `a`.
struct PairSample {
  EgoVelocity a;
  EgoVelocity b;
};

/// Interpolates `b` at the times of `a`, never across a gap, and keeps the pairs above 0.05 m/s.
/// `time_offset` is added to the stamps of `b`. Covariances that are not given are measured.
std::vector<PairSample> synchronise(const std::vector<EgoVelocity>& a,
                                    const std::vector<EgoVelocity>& b, double time_offset = 0);

struct PairAngles {
  double theta_t = 0;   ///< rad in [0, pi): a quarter turn left of the line from a to b
  double theta_ba = 0;  ///< rad in (-pi, pi]: the negative of the yaw of b in the frame of a
};

/// Medians over the samples that suit each angle. Throws InputError for fewer than four.
PairAngles median_start(const std::vector<PairSample>& samples);

/// The platform's motion at one sample.
struct PairMotion {
  double time = 0;         ///< s
  double vx = 0;           ///< m/s: v, in the frame of a
  double vy = 0;           ///< m/s
  double omega_gamma = 0;  ///< m/s: the yaw rate times the baseline, up to sign
};

struct PairSolution {
  PairAngles angles;
  std::vector<PairMotion> motion;  ///< in time order
  SolverSummary solver;
};

/// The batch in Ceres, over both angles and every sample's motion. Throws as median_start() does.
PairSolution solve_pair(const std::vector<PairSample>& samples, const PairAngles& start);

}  // namespace radarcal
