// What a calibration starts from. No stage changes it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "assess/nominal.hpp"
#include "explain/explain.hpp"
#include "radarcal/calibrate.hpp"
#include "sync/signals.hpp"

namespace radarcal {

struct Setup {
  const Recording& recording;
  const CalibrateOptions& options;
  std::vector<std::string> names;
  std::vector<const Track*> tracks;  ///< each radar's first
  NominalMounts nominal;
  std::size_t reference = 0;
  Signals drives;
  Notes notes;  ///< on what was given

  /// Of a radar that the options name.
  std::size_t index_of(const std::string& name) const;
  Context context() const { return {names, tracks, options, recording}; }
  /// A result with its radars and drives, and no numbers.
  Calibration blank(Frame frame, std::size_t reference_radar) const;
  /// How many stretches of its IMU each drive may have. Each adds six parameters.
  std::size_t most_stretches() const;
};

/// s: the stamp of its first scan, if it has any.
std::optional<double> start_time_of(const Drive& drive);

/// Per radar: the s to add to its stamps, where that is not to be estimated.
std::vector<std::optional<double>> given_offsets(const Setup& setup);

/// Checks the options against the recording, and throws InputError.
Setup set_up(const Recording& recording, const CalibrateOptions& options);

}  // namespace radarcal
