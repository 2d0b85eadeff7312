// Does a calibration still hold on a new drive?
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/calibration.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

enum class Verdict {
  holds,
  moved,
  unknown,  ///< this drive cannot tell
  missing,  ///< the drive has no such radar
};

struct Tolerance {
  double yaw = 0.008726646259971648;  ///< rad (0.5 degrees)
  double position = 0.25;             ///< m
  bool require_position = false;      ///< a radar whose position cannot be tested is then `unknown`
};

struct CheckOptions {
  Tolerance tolerance;
  std::map<std::string, double> time_offsets;  ///< as in CalibrateOptions
  bool diagnostics = false;                    ///< also work out what the report draws
  int threads = 0;                             ///< 0 uses every core
  Priors priors = {};
  bool refine = true;  ///< as in CalibrateOptions
};

/// Changes are new minus stored, in the stored frame, against the rig as a whole, so that a
/// knocked reference does not blame the others.
struct RadarCheck {
  std::string name;
  Verdict verdict = Verdict::unknown;
  Quantity yaw_change;           ///< rad
  Quantity x_change;             ///< m
  Quantity y_change;             ///< m
  Quantity z_change = {};        ///< m
  Quantity roll_change = {};     ///< rad
  Quantity pitch_change = {};    ///< rad
  bool position_tested = false;  ///< else the verdict rests on the angles
};

struct Check {
  /// `moved` if any radar has, else `missing` or `unknown` if any radar is, else `holds`.
  Verdict verdict = Verdict::unknown;
  std::vector<RadarCheck> radars;
  Tolerance tolerance;
  std::optional<double> mean_velocity_error;  ///< m/s, of the stored mounts on the new drive
  std::vector<std::string> advice;
  Calibration calibration;  ///< what the new drive gives by itself, with its findings
};

Check check(const Calibration& stored, const Recording& recording,
            const CheckOptions& options = {});

/// The same verdicts for two calibrations, in any frames. `other` stands for the new drive.
Check compare(const Calibration& stored, const Calibration& other, const Tolerance& tolerance = {});

/// Mounts taken as exact, for checking a drawing against a drive. A NaN is left undetermined.
Calibration calibration_from_mounts(const std::vector<Mount>& mounts);

/// m/s. The paper's measure: the mean disagreement between each radar and the reference along the
/// line that joins them. Empty when no pair has a yaw, an axis and data.
std::optional<double> mean_velocity_error(const Calibration& calibration,
                                          const Recording& recording);

}  // namespace radarcal
