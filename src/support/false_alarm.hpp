// The one false-alarm rate at which faults are tested.
#pragma once

namespace radarcal {

/// A calibration makes about a thousand tests for faults (radars, kinds and moments). At this
/// threshold, in standard deviations, one calibration in a thousand has a false alarm.
inline constexpr double kFaultSigmas = 4.9;

/// The threshold for estimating a nuisance parameter. A false alarm here costs only a little
/// variance, so one in a hundred is allowed.
inline constexpr double kShownSigmas = 2.6;

/// A direction counts as unobservable where noise makes up this share of its power or information.
inline constexpr double kMostlyNoise = 0.4;

}  // namespace radarcal
