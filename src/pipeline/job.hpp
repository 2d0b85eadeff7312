// The state of one calibration as it passes through the stages.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "assess/quantities.hpp"
#include "assess/rivals.hpp"
#include "pipeline/motion.hpp"
#include "radarcal/calibrate.hpp"
#include "sync/signals.hpp"

namespace radarcal {

struct Job {
  /// Checks the options against the recording, and throws InputError.
  Job(const Recording& recording, const CalibrateOptions& given);

  /// Throws InputError, naming `option`, for a radar that is not there.
  std::size_t index_of(const std::string& name, const std::string& option) const;
  /// Whether a radar has velocities in some drive and has not been left out.
  bool in_use(std::size_t radar) const;
  /// Takes a radar out of every drive. The finding says why, and becomes advice.
  void leave_out(std::size_t radar, const Finding& finding);
  /// Records a finding that keeps the result from being ok.
  void stop(const Finding& finding);

  const CalibrateOptions& options;
  std::vector<std::string> names;
  NominalMounts nominal;
  Viewpoint viewpoint;
  std::vector<DriveSignals> drives;
  std::vector<bool> sign_confirmed;    ///< per radar: its Doppler sign, by its targets
  std::vector<bool> mirror_confirmed;  ///< per radar: it turns the same way as the others
  double position_doubt = 0;           ///< see Solution
  bool own_yaw_rate_allowed = true;
  bool stopped = false;
  Calibration result;
  std::optional<Rig> rig;  ///< once it has been fitted
};

/// Leaves out the radars that are blind, repeated, tilted or have unusable Doppler.
void screen_radars(Job& job);

/// Aligns the clocks and finds the yaw rates. Returns the anchor; empty if a radar had to be left
/// out, after which it is to be called again.
std::optional<std::size_t> prepare_signals(Job& job);

/// What the report draws. `solution` is null when nothing was fitted.
std::shared_ptr<const Diagnostics> diagnose(const Job& job, const Solution* solution);

/// All the stages: what calibrate() does.
Calibration run(Job& job);

/// As calibrate(), for a rig whose positions are those of `known`.
Calibration calibrate_yaws(const Recording& recording, const CalibrateOptions& options,
                           const std::vector<Mount>& known);

}  // namespace radarcal
