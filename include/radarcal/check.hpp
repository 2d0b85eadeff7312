// Does a calibration still hold on a new drive?
#pragma once

#include <cstddef>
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

/// A sudden change of a radar's yaw between two drives.
struct Step {
  std::size_t drive = 0;  ///< the index in Check::history of the first drive after it
  Estimate yaw;           ///< rad
};

/// Changes are new minus stored, in the stored frame. They are measured against the rig as a whole,
/// so that a reference that has moved does not show as a change of the others.
struct RadarCheck {
  std::string name;
  Verdict verdict = Verdict::unknown;
  Quantity yaw_change;            ///< rad
  Quantity x_change;              ///< m
  Quantity y_change;              ///< m
  Quantity z_change = {};         ///< m
  Quantity roll_change = {};      ///< rad
  Quantity pitch_change = {};     ///< rad
  bool position_tested = false;   ///< else the verdict rests on the angles
  std::optional<Step> step = {};  ///< the newest that the history shows
  Quantity creep = {};            ///< rad/s; empty unless a steady change of yaw stands out
};

/// What one drive, or one stored result, shows by itself.
struct HistoryEntry {
  std::vector<std::string> inputs;
  std::optional<double> start_time;  ///< s: its first scan, as stamped
  Verdict verdict = Verdict::unknown;
  std::vector<RadarCheck> radars;
  std::optional<RadarCheck> rig;
  std::vector<DriveCalibration> drives;  ///< several only for a result that was made from several
};

/// All but `history`, and the radars' steps and creeps, is of the newest drive.
struct Check {
  /// `moved` if any radar or the rig has, else `missing` or `unknown` if any is, else `holds`. A
  /// rig of which nothing could be measured does not count.
  Verdict verdict = Verdict::unknown;
  std::vector<RadarCheck> radars;
  Tolerance tolerance;
  std::optional<double> mean_velocity_error;  ///< m/s, of the stored mounts on the new drive
  std::vector<std::string> advice;
  Calibration calibration;  ///< what the new drive gives by itself, with its findings
  /// The turn and the shift that all radars share. Empty unless the stored mounts are in the
  /// vehicle's frame or a sensor's.
  std::optional<RadarCheck> rig = {};
  std::vector<HistoryEntry> history = {};  ///< oldest first
};

/// Calibrates each drive by itself.
Check check(const Calibration& stored, const Recording& recording,
            const CheckOptions& options = {});

/// The same verdicts for two calibrations, in any frames. `other` stands for the new drive.
Check compare(const Calibration& stored, const Calibration& other, const Tolerance& tolerance = {});

/// Joins checks or comparisons of one drive each, all against the same stored calibration. It puts
/// them in time order, and finds steps and creeps; 1% of untouched rigs show one.
Check over_time(std::vector<Check> checks);

/// Mounts taken as exact, for checking a drawing against a drive. A NaN is left undetermined.
Calibration calibration_from_mounts(const std::vector<Mount>& mounts);

/// m/s. The paper's measure: the mean disagreement between each radar and the reference along the
/// line that joins them. Empty when no pair has a yaw, an axis and data.
std::optional<double> mean_velocity_error(const Calibration& calibration,
                                          const Recording& recording);

}  // namespace radarcal
