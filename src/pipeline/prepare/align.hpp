// Makes the selected signals ready for a fit: level, on one clock, and with the yaw rate that the
// radars' detections show.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "pipeline/prepare/screen.hpp"
#include "pipeline/prepare/selection.hpp"
#include "pipeline/prepare/setup.hpp"
#include "start/hand_eye.hpp"

namespace radarcal {

struct Alignment {
  Signals drives;
  std::size_t anchor = 0;              ///< the radar that shares most with the others
  std::vector<bool> mirror_confirmed;  ///< per radar: it turns the same way as the others
  HandEyeGuesses guesses = {};         ///< empty without a trajectory or an IMU that can be used
  bool level = true;                   ///< see Solution
  /// [drive][radar]: the rough yaw rate from each radar's own detections. A drive's may be empty.
  std::vector<std::vector<Series>> yaw_rate_by_radar = {};
  /// On poses that fit as well with their heading a quarter turn off.
  std::vector<FitIssue> sideways_poses = {};

  /// Set when a fault was found on the way. The other fields are then not valid, and this selection
  /// is to be tried.
  std::optional<Selection> retry = {};
};

/// The radars' clocks alone.
Alignment align_radars(const Setup& setup, const Selection& selection);

Alignment align(const Setup& setup, const Screening& screening, const Selection& selection);

/// What to do about radars that turn the other way round from the rest: one with elevation may be
/// rolled over, and otherwise they are left out as `omissions` say.
Selection without_mirrored(const Setup& setup, const Signals& drives, const Selection& selection,
                           const std::vector<Omission>& omissions);

}  // namespace radarcal
