// Changes numbers in a URDF's text. Writing its parsed tree out again would lose the user's layout.
#pragma once

#include <string>
#include <vector>

#include "read/urdf/joints.hpp"

namespace radarcal::io {

/// `before` is what parse_joints gave for `urdf`. Only the numbers that differ in `after` are
/// rewritten; an origin or an attribute that is needed and absent is added.
std::string rewrite_origins(const std::string& urdf, const std::vector<Joint>& before,
                            const std::vector<Joint>& after);

}  // namespace radarcal::io
