// The lidar's points of all drives, and each radar's detections among them.
#pragma once

#include <cstddef>
#include <vector>

#include "assess/estimate.hpp"
#include "lidar/detections.hpp"

namespace radarcal::lidar {

/// The lidar's up, by the fit.
Vector3 up_of(const Parameters& parameters);

/// A radar's own frame in the lidar's, by the fit.
Rigid mount_of(const Parameters& parameters, const Signals& drives, std::size_t radar);

/// It points into its arguments.
class View {
 public:
  /// With `estimate`, which must have the lidar, the clocks are the fit's. Without it the stamps
  /// are believed, and single sweeps count too.
  View(const Recording& recording, const Signals& drives, const RigEstimate* estimate,
       const Vector3& up);

  const Vector3& up() const { return up_; }
  Detections detections_of(std::size_t radar) const;

 private:
  const Recording& recording_;
  const Signals& drives_;
  const RigEstimate* estimate_;
  Vector3 up_;
  std::vector<std::vector<Surfaces>> submaps_;  // by drive
};

}  // namespace radarcal::lidar
