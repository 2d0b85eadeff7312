// New files of mounts, in each format.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace radarcal::io {

/// A driver's frame in the parent's.
struct ExportedMount {
  std::string name;
  std::string frame;
  bool is_parent = false;
  std::array<std::optional<double>, 3> xyz;  ///< empty where it rests on an undetermined value
  std::optional<std::array<double, 3>> rpy;  ///< likewise
  std::array<std::array<double, 3>, 3> rotation{};  ///< by rows
  std::vector<std::string> undetermined;
  std::vector<std::string> not_estimated;
  std::string provenance;  ///< for people
};

struct ExportedRig {
  std::string parent;
  std::string description;  ///< of the parent, for people
  std::vector<ExportedMount> mounts;
};

std::string to_yaml(const ExportedRig& rig);

// These need the whole of a pose, and leave a radar without one out.

std::string to_urdf(const ExportedRig& rig);
std::string to_launch(const ExportedRig& rig);
std::string to_autoware(const ExportedRig& rig);

/// To nine places, with a point and never an exponent, which YAML 1.1 would read as text.
std::string decimal(double value);

}  // namespace radarcal::io
