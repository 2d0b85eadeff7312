// What the JSON writer and reader share, and the monitor's lines.
#pragma once

#include <optional>
#include <string>

#include "radarcal/io/read.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal::io {

inline constexpr const char* kCalibrationFormat = "radarcal-calibration";
inline constexpr const char* kCheckFormat = "radarcal-check";
/// Adding a key does not change it.
inline constexpr int kFormatVersion = 1;

/// What read_result() does with a file's text. `where` opens every message.
Result parse_result(const std::string& text, const std::string& where);

/// One line, ended by a newline. `basis` is the calibration that gives `motion` its frame and
/// scale.
std::string to_json_line(const MonitorState& state, const std::optional<Motion>& motion,
                         const Calibration& basis);

}  // namespace radarcal::io
