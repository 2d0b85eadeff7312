// Latitude, longitude and altitude on the WGS 84 ellipsoid, as places in one Cartesian frame.
#pragma once

#include <GeographicLib/LocalCartesian.hpp>
#include <cmath>
#include <optional>
#include <vector>

#include "read/input/transform_tree.hpp"

namespace radarcal::io {

/// In degrees. A receiver without a fix writes zeros.
inline bool is_a_fix(double latitude, double longitude) {
  return std::abs(latitude) <= 90 && std::abs(longitude) <= 360 &&
         (latitude != 0 || longitude != 0);
}

/// East, north and up at the first fix. Unlike a map's grid, it has no error of scale.
class TangentFrame {
 public:
  /// The pose in this frame of the east, north and up axes at a fix, from which an INS counts its
  /// attitude. They turn by about 0.01 degrees for each kilometre travelled.
  Transform axes_at(double latitude, double longitude, double altitude) {
    if (!origin_) origin_.emplace(latitude, longitude, altitude);
    Vector3 place;
    origin_->Forward(latitude, longitude, altitude, place.x(), place.y(), place.z(), rotation_);
    return Transform(Eigen::Matrix<double, 3, 3, Eigen::RowMajor>(rotation_.data()))
        .pretranslate(place);
  }

 private:
  std::optional<GeographicLib::LocalCartesian> origin_;
  std::vector<double> rotation_ = std::vector<double>(9);
};

}  // namespace radarcal::io
