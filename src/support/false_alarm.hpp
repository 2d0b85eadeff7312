// The one false-alarm rate at which faults are tested.
#pragma once

namespace radarcal {

/// A calibration looks for a fault in about a thousand places (radars, kinds and moments). A normal
/// error passes this many standard deviations in one of them once in a thousand calibrations.
inline constexpr double kFaultSigmas = 4.9;

}  // namespace radarcal
