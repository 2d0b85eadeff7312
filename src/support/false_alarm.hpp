// The one false-alarm rate at which faults are tested.
#pragma once

namespace radarcal {

/// A calibration looks for a fault in about a thousand places (radars, kinds and moments). A normal
/// error passes this many standard deviations in one of them once in a thousand calibrations.
inline constexpr double kFaultSigmas = 4.9;

/// To estimate an error that is not there blames nobody, and costs only a little noise. That
/// happens once in a hundred.
inline constexpr double kShownSigmas = 2.6;

/// A direction is not shown where noise makes up this share of its power or information.
inline constexpr double kMostlyNoise = 0.4;

}  // namespace radarcal
