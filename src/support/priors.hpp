// The table of priors: how large each error of a sensor is expected to be, as one standard
// deviation. The velocities and the landmarks share it. docs/method.md has the measurements.
#pragma once

#include "support/angles.hpp"

namespace radarcal::usual {

// A radar's. `--prior` replaces these.
inline constexpr double kDopplerBias = 0.03;         ///< m/s
inline constexpr double kCommonDopplerScale = 0.01;  ///< a chirp that is not quite as configured
inline constexpr double kDopplerScale = 0.004;       ///< between two radars
inline constexpr double kDopplerLag = 0.03;          ///< s
inline constexpr double kAzimuthScale = 0.005;
inline constexpr double kAzimuthCurve = radians(0.25);  ///< RMS
/// m RMS of reflectors above or below a radar without elevation.
inline constexpr double kTargetHeight = 1.4;
inline constexpr double kTilt = radians(2);   ///< of a radar without elevation, from nominal
inline constexpr double kTrackerLever = 0.2;  ///< m, of Continental's ARS408
inline constexpr double kGyroScale = 0.01;
inline constexpr double kNominalPosition = 0.05;  ///< m: a tape against a curved bumper

// Most radars have neither of these, so they enter the fit only where the scans show them.
inline constexpr double kPointsOffset = 0.5;  ///< m; Delphi's ESR has 0.66
inline constexpr double kAzimuthPerDoppler =
    radians(0.05);  ///< rad per m/s, from uncompensated MIMO

// A trajectory's and an IMU's. `--prior` replaces these too. Wheel odometry has the turning errors
// in full, and odometry that registers scans or images has a share of them.
inline constexpr double kTurningScale = 0.03;
inline constexpr double kTurningBias = 0.001;   ///< rad/s
inline constexpr double kTurningDrift = 0.002;  ///< rad/m: a wheel that is 0.3% larger, on a car
inline constexpr double kShareIfMatched = 0.1;
inline constexpr double kAttitudeLag = 0.02;  ///< s
inline constexpr double kCrossAxis = 0.005;   ///< consumer MEMS are specified to within 1 or 2%

// Errors that only the positions of landmarks show, with the sizes seen in RadarScenes and
// nuScenes.
struct SharedError {
  double common;  ///< to the rig's radars, which are mostly of one make
  double own;
};
inline constexpr SharedError kRangeBias{0.2, 0.015};              ///< m
inline constexpr SharedError kRangeDopplerCoupling{0.02, 0.001};  ///< s
inline constexpr SharedError kNearDopplerScale{0.005, 0.003};     ///< of reflectors 2 m away
inline constexpr SharedError kTrackerLag{0.05, 0.02};             ///< s
inline constexpr double kPositionsLag = 0.01;    ///< s between a radar's positions and its Doppler
inline constexpr double kLatencyWander = 0.005;  ///< s from one stretch of a drive to another

// A mount's. They matter only where the data say nothing, and then bound the interval.
inline constexpr double kPosition = 5;     ///< m from the anchor, or baselines
inline constexpr double kHeight = 1.5;     ///< m: from a lorry's roof to its bumper is two of these
inline constexpr double kFreeTilt = 0.15;  ///< rad, of a radar with elevation, once levelled

}  // namespace radarcal::usual
