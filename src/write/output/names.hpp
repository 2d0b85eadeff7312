// How enumerations are spelt in JSON, in reports and on the command line.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/check.hpp"
#include "radarcal/io/write.hpp"
#include "radarcal/monitor.hpp"
#include "radarcal/simulate.hpp"
#include "support/angles.hpp"

namespace radarcal::io {

/// In the order of the enumeration's values. Defined for the enumerations below.
template <typename Enum>
std::vector<std::string> names();

template <>
inline std::vector<std::string> names<Status>() {
  return {"ok", "ambiguous", "undetermined"};
}

template <>
inline std::vector<std::string> names<Frame>() {
  return {"reference", "vehicle", "poses", "imu", "lidar"};
}

template <>
inline std::vector<std::string> names<TurnSignal>() {
  return {"none", "no_side_slip", "radars", "gyro", "poses", "imu"};
}

template <>
inline std::vector<std::string> names<Verdict>() {
  return {"holds", "moved", "unknown", "missing"};
}

template <>
inline std::vector<std::string> names<Axes>() {
  return {"x-forward", "y-forward", "z-forward"};
}

template <>
inline std::vector<std::string> names<Requirement>() {
  return {"yaw", "axis", "position", "axis-or-position"};
}

template <>
inline std::vector<std::string> names<ExportFormat>() {
  return {"urdf", "launch", "yaml", "autoware"};
}

template <>
inline std::vector<std::string> names<ExportPart>() {
  return {"all", "yaw", "rotation"};
}

template <>
inline std::vector<std::string> names<Termination>() {
  return {"converged", "iteration_limit", "failed"};
}

template <>
inline std::vector<std::string> names<Trajectory>() {
  return {"town",   "periodic", "robot",      "figure-of-eight", "oval",
          "circle", "straight", "standstill", "carried"};
}

template <>
inline std::vector<std::string> names<Manoeuvre>() {
  return {"none", "drive_off", "left_turn", "right_turn", "both_turns", "change_speed", "ramp"};
}

template <>
inline std::vector<std::string> names<Precision::Of>() {
  return {"yaw", "axis", "position", "tilt", "time_offset"};
}

struct ShownUnit {
  const char* name;
  double per_si;
};

inline ShownUnit unit_of(Precision::Of quantity) {
  if (quantity == Precision::Of::position) return {"m", 1};
  return quantity == Precision::Of::time_offset ? ShownUnit{"s", 1} : ShownUnit{"deg", degrees(1)};
}

template <typename Enum>
std::string name_of(Enum value) {
  return names<Enum>().at(static_cast<std::size_t>(value));
}

template <typename Enum>
std::optional<Enum> from_name(std::string_view name) {
  const std::vector<std::string> all = names<Enum>();
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i] == name) return static_cast<Enum>(i);
  }
  return std::nullopt;
}

}  // namespace radarcal::io
