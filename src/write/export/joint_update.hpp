// Puts a calibration into the joints of the user's own description of the vehicle.
#pragma once

#include <string>
#include <vector>

#include "read/urdf/joints.hpp"
#include "write/export/placement.hpp"

namespace radarcal::io {

struct Description {
  std::string title;  ///< for messages: "the URDF"
  std::vector<Joint> joints;
  std::string vehicle_link;  ///< when empty, base_link or else the root
  /// Whether it may describe only some of the sensors, so that a radar without a link is no error.
  bool is_partial = false;
};

/// The joints, with what is estimated put into those that carry the radars.
std::vector<Joint> updated_joints(const Description& description, const Layout& layout,
                                  std::vector<std::string>& warnings);

/// Whether a number must be written again.
inline bool differs(double before, double after) { return std::abs(after - before) > 1e-9; }

}  // namespace radarcal::io
