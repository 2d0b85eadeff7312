// What an averaged detection says, given a path and its radar's terms: a place in the world, and a
// residual of Doppler. docs/refinement.md has the formulas.
#pragma once

#include "refine/scene.hpp"
#include "support/angles.hpp"
#include "support/linear.hpp"

namespace radarcal::refine {

/// Where each of a radar's terms stands among them. All are corrections, added to what it reports.
namespace term {
constexpr Index kX = 0;            ///< m
constexpr Index kY = 1;            ///< m
constexpr Index kYaw = 2;          ///< rad
constexpr Index kClock = 3;        ///< s
constexpr Index kRangeBias = 4;    ///< m
constexpr Index kCoupling = 5;     ///< s: range per Doppler
constexpr Index kSlant = 6;        ///< m^2: the mean square of the landmarks' unseen heights
constexpr Index kAzimuth = 7;      ///< rad: Legendre polynomials 1 to 4 across the view
constexpr Index kOfPlace = 11;     ///< the count so far; the rest concern only the Doppler
constexpr Index kScale = 11;       ///< as a share
constexpr Index kNearScale = 12;   ///< as a share, for near landmarks above or below the radar
constexpr Index kBias = 13;        ///< m/s
constexpr Index kLag = 14;         ///< s
constexpr Index kLeverX = 15;      ///< m from the radar to where its Doppler seems measured
constexpr Index kLeverY = 16;      ///< m
constexpr Index kTurnLag = 17;     ///< s: a tracker's Doppler errs by this x yaw rate^2 x range
constexpr Index kPassingLag = 18;  ///< s: an old range rate errs by this x (speed across)^2 / range
constexpr Index kCount = 19;
}  // namespace term

using Terms = Eigen::Matrix<double, term::kCount, 1>;

/// x, y and heading of four knots.
constexpr Index kOfPath = 12;

/// Derivatives are transposed Jacobians: a row for each parameter.
struct LinearPlace {
  Vector2 value;
  Vector2 ray;           ///< the unit vector from the radar
  Index first_knot = 0;  ///< the first of the path's parameters
  Eigen::Matrix<double, kOfPath, 2> by_path;
  Eigen::Matrix<double, term::kOfPlace, 2> by_terms;
};

struct LinearDoppler {
  double residual = 0;  ///< m/s
  double variance = 0;
  Eigen::Matrix<double, kOfPath, 1> by_path;
  Terms by_terms;
};

struct LinearDetection {
  LinearPlace place;
  LinearDoppler doppler;
};

/// rad: an averaged detection's noise in azimuth, with the part that averaging does not take out.
constexpr double kAzimuthNoise = radians(0.3);

LinearDetection linearise(const AveragedDetection& detection, const Path& path, const Terms& terms,
                          double half_view);

}  // namespace radarcal::refine
