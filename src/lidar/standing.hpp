// Mounts from the lidar's points alone, for a rig that stands or for unconnected frames.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "assess/nominal.hpp"
#include "lidar/rigid.hpp"
#include "lidar/verdict.hpp"
#include "radarcal/calibration.hpp"
#include "sync/signals.hpp"

namespace radarcal::lidar {

/// Nominal mounts in the lidar's frame.
struct Drawing {
  std::vector<std::optional<Rigid>> radars;
  Vector3 up = Vector3::UnitZ();
  bool is_assumed = false;  ///< they do not place the lidar, and are taken to be in its frame
};

/// `all` place the lidar by `frame_id`, or else under the name "lidar". A height or a tilt that is
/// not known counts as zero.
Drawing drawing_of(const NominalMounts& radars, const std::vector<Mount>& all,
                   const std::string& frame_id);

struct Standing {
  Calibration calibration;  ///< with no limits applied
  std::vector<Verdict> verdicts = {};
  std::vector<std::optional<Rigid>> mounts = {};  ///< per radar
};

/// Fills `blank` with each radar that is `alignable`, and has a start and a match.
Standing align_standing(Calibration blank, const Recording& recording, const Signals& drives,
                        const Drawing& drawing, const std::vector<bool>& alignable, int threads);

}  // namespace radarcal::lidar
