// New files of mounts, in each format.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "support/linear.hpp"

namespace radarcal::io {

/// Opens the first comment of every new file.
inline constexpr const char* kExportHeading = "Radar mounts from radarcal";

/// A driver's frame in the parent's.
struct ExportedMount {
  std::string name;
  std::string frame;
  bool is_parent = false;
  std::array<std::optional<double>, 3> xyz;  ///< empty where it rests on an undetermined value
  std::optional<Matrix3> rotation;           ///< likewise
  std::optional<Matrix6> covariance;         ///< of xyz and small turns about the parent's axes
  std::optional<double> time_offset;         ///< s to add to its stamps for ExportedRig::clock
  std::vector<std::string> undetermined;
  std::vector<std::string> not_estimated;
  std::string provenance;  ///< for people
};

struct ExportedRig {
  std::string parent;
  std::string description;  ///< of the parent, for people
  std::vector<ExportedMount> mounts;
  std::string clock;  ///< the radar or the sensor's frame that the time offsets lead to
};

std::string to_yaml(const ExportedRig& rig);

// These need the whole of a pose, and leave a radar without one out.

std::string to_urdf(const ExportedRig& rig);
std::string to_launch(const ExportedRig& rig);
std::string to_autoware(const ExportedRig& rig);

/// To nine places, with a point and never an exponent, which YAML 1.1 would read as text.
std::string decimal(double value);

}  // namespace radarcal::io
