// The user's own description of the vehicle, as a URDF or as Autoware's YAML: its joints, and its
// text with new numbers in them. Emitting a parsed tree again would lose the user's layout.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "read/urdf/joints.hpp"

namespace radarcal::io {

struct Description {
  std::string text;
  bool is_urdf = false;  ///< Autoware splits its sensors over two files, and a URDF has them all
  std::vector<Joint> joints;

  std::string title() const { return is_urdf ? "the URDF" : "the Autoware file"; }
  std::set<std::string> links() const;
};

/// Tells the format by the content. Throws InputError.
Description parse_description(const std::string& text);

/// The text with the numbers that differ in `joints`, which start with its own, and every other
/// byte as it was. An origin or an attribute that is needed and absent is added.
std::string with_numbers(const Description& description, const std::vector<Joint>& joints);

/// Likewise, and throws InputError unless the new text reads back as `joints`.
std::string with_verified_numbers(const Description& description, const std::vector<Joint>& joints);

}  // namespace radarcal::io
