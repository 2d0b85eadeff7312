// Where a radar's detections fit the lidar's points best, and whether anywhere else fits as well.
#pragma once

#include "lidar/detections.hpp"

namespace radarcal::lidar {

struct Peak {
  Vector3 shift = Vector3::Zero();  ///< m, in the lidar's frame
  bool stands_out = false;          ///< against everything that is over a metre from it
};

/// The level shift of up to 5 m that puts most detections on something upright.
Peak search_across(const Detections& detections, const Placing& placing, const Vector3& up);

/// The shift of up to 3 m along `up` that brings them nearest to the points.
Peak search_height(const Detections& detections, const Placing& placing, const Vector3& up);

}  // namespace radarcal::lidar
