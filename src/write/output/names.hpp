// How enumerations are spelt in JSON, in reports and on the command line.
#pragma once

#include <algorithm>
#include <array>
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
inline constexpr auto kNames = nullptr;

template <>
inline constexpr std::array kNames<Status> = {"ok", "ambiguous", "undetermined"};

template <>
inline constexpr std::array kNames<Frame> = {"reference", "vehicle", "poses", "imu", "lidar"};

template <>
inline constexpr std::array kNames<TurnSignal> = {"none", "no_side_slip", "radars",
                                                  "gyro", "poses",        "imu"};

template <>
inline constexpr std::array kNames<Verdict> = {"holds", "moved", "unknown", "missing"};

template <>
inline constexpr std::array kNames<Axes> = {"x-forward", "y-forward", "z-forward"};

template <>
inline constexpr std::array kNames<Requirement> = {"yaw", "axis", "position", "axis-or-position"};

template <>
inline constexpr std::array kNames<ExportFormat> = {"urdf", "launch", "yaml", "autoware"};

template <>
inline constexpr std::array kNames<ExportPart> = {"all", "yaw", "rotation"};

template <>
inline constexpr std::array kNames<Termination> = {"converged", "iteration_limit", "failed"};

template <>
inline constexpr std::array kNames<Trajectory> = {
    "town",   "periodic", "robot",      "figure-of-eight", "oval",
    "circle", "straight", "standstill", "carried"};

template <>
inline constexpr std::array kNames<Manoeuvre> = {
    "none", "drive_off", "left_turn", "right_turn", "both_turns", "change_speed", "ramp"};

template <>
inline constexpr std::array kNames<Precision::Of> = {"yaw", "axis", "position", "tilt",
                                                     "time_offset"};

struct ShownUnit {
  const char* name;
  double per_si;
};

inline ShownUnit unit_of(Precision::Of quantity) {
  if (quantity == Precision::Of::position) return {"m", 1};
  return quantity == Precision::Of::time_offset ? ShownUnit{"s", 1} : ShownUnit{"deg", degrees(1)};
}

template <typename Enum>
std::vector<std::string> names() {
  return {kNames<Enum>.begin(), kNames<Enum>.end()};
}

template <typename Enum>
std::string name_of(Enum value) {
  return kNames<Enum>.at(static_cast<std::size_t>(value));
}

template <typename Enum>
std::optional<Enum> from_name(std::string_view name) {
  const auto index = std::ranges::find(kNames<Enum>, name) - kNames<Enum>.begin();
  return index < std::ssize(kNames<Enum>) ? std::optional(static_cast<Enum>(index)) : std::nullopt;
}

}  // namespace radarcal::io
