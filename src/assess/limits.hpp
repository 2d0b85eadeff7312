// Which quantities count as determined, and whether they are enough.
#pragma once

#include <vector>

#include "radarcal/calibrate.hpp"
#include "support/linear.hpp"

namespace radarcal {

/// The platform's z in the calibration's frame, and whether the frame is level by definition.
struct Vertical {
  Vector3 up = Vector3::UnitZ();
  bool defines_frame = true;
};

/// What a radar has on the platform, whatever the frame's axes make of it.
struct Determined {
  bool heading = false;
  bool across = false;  ///< its position across the axis that the platform turns about
  bool height = false;
};

Determined determined(const Calibration& calibration, const RadarCalibration& radar,
                      const Limits& limits, const Vertical& vertical);

/// Empties every quantity whose interval is wider than its limit, and what rests on it. Also fills
/// Calibration::covariance.
Calibration within_limits(Calibration calibration, const Limits& limits,
                          const Vertical& vertical = {});

/// Whether every radar has what is required. `calibration` has no limits applied yet. In the
/// reference's frame that must hold whichever radar is the reference.
bool meets(const Calibration& calibration, Requirement requirement, const Limits& limits,
           const Vertical& vertical);

/// Widens the intervals of `radars` to hold those of `other` too.
void widen_to_hold(const std::vector<RadarCalibration>& other,
                   std::vector<RadarCalibration>& radars);

}  // namespace radarcal
