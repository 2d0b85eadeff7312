// Faults of one radar that a fit would not notice, or would turn into a wrong mount.
#pragma once

#include <optional>
#include <vector>

#include "cues/scan_issue.hpp"
#include "radarcal/calibration.hpp"
#include "radarcal/recording.hpp"
#include "support/series.hpp"

namespace radarcal {

struct ConventionCheck {
  std::optional<ScanIssue> fault;  ///< the caller fills in its radar
  bool sign_confirmed = false;     ///< its detections move as its Doppler says
};

/// Doppler that is zero, compensated, unsigned, wrapped round, flipped, in other units, or at odds
/// with a stated rate of scans.
/// `velocity` is the track's, with times counted from `origin`.
ConventionCheck check_doppler(const Track& track, const Series& velocity, double origin);

/// rad: how far above a 3D radar's horizon it travels. Empty for a 2D radar and at standstill.
std::optional<Estimate> travel_elevation(const Track& track);

/// Splits radars into two groups that are mirror images of one another, from
/// CoarseTurns::agreement: +1 for the larger group, -1 for the other, 0 where it does not show.
std::vector<int> handedness(const std::vector<std::vector<double>>& agreement);

/// Whether two tracks are one recording, even on shifted clocks.
bool same_recording(const Track& a, const Track& b);

}  // namespace radarcal
