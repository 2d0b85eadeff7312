// Results as text, and writing text to a file safely.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/check.hpp"
#include "radarcal/io/read.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal::io {

std::string to_json(const Result& result);
std::string to_json(const Check& check);

/// A short table for a terminal, in degrees and metres.
std::string summary(const Calibration& calibration);
/// The nominal mounts among its options can also place the sensor whose frame it is in.
std::string summary(const Result& result);
std::string summary(const Check& check);

/// One HTML page that opens offline. It has plots if diagnostics were asked for. `command` is
/// shown as what produced it.
std::string to_html(const Result& result, const std::string& command = {});
std::string to_html(const Check& check, const Result& stored, const std::string& command = {});

enum class ExportFormat { urdf, launch, yaml, autoware };

/// What an export takes from the result. The rest comes from the file that is updated, or else from
/// the nominal mounts.
enum class ExportPart { all, yaw, rotation };

struct ExportOptions {
  ExportFormat format = ExportFormat::yaml;  ///< of a new file
  std::string parent_frame;  ///< by default base_link, or the frame of the result's sensor
  /// Radar -> its link, where no frame id says so. "poses", "imu" or "lidar" -> the link of the
  /// sensor whose frame the result is in, and "vehicle" -> the vehicle's, where that is not
  /// base_link.
  std::map<std::string, std::string> frames;
  /// The text of a URDF or of a calibration file of Autoware's, to update instead of a new file.
  std::string update;
  ExportPart only = ExportPart::all;
  /// Frames on the vehicle, before the result's own nominal mounts. They place the parent.
  std::vector<Mount> nominal = {};
  /// m: the x of the axle that does not steer, in the vehicle's link. When empty it is 0, and an
  /// export that would shift every radar alike is refused.
  std::optional<double> axle_at = {};
};

struct Export {
  std::string text;
  std::vector<std::string> warnings;  ///< for people: what to look at before the file is used
};

/// The mounts in each driver's own axes. What is undetermined is never passed off as an estimate.
Export export_with_warnings(const Result& result, const ExportOptions& options = {});

/// Writes the whole of `content` or leaves `path` as it was.
void write_file(const std::string& path, const std::string& content);

}  // namespace radarcal::io
