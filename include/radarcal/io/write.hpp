// Results as text, and writing text to a file safely.
#pragma once

#include <map>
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
  ExportFormat format = ExportFormat::yaml;
  std::string parent_frame;  ///< by default base_link, or the frame of the result's sensor
  /// Radar -> its link, where no frame id says so. For a result in the frame of the poses or of the
  /// IMU, "poses" or "imu" -> the link of that sensor.
  std::map<std::string, std::string> frames;
  std::string urdf;  ///< a URDF's text, to update instead of writing a fragment
  ExportPart only = ExportPart::all;
  std::string autoware = {};  ///< the text of a calibration file of Autoware's, to update
  /// Frames on the vehicle, before the result's own nominal mounts. They place the parent.
  std::vector<Mount> nominal = {};
};

struct Export {
  std::string text;
  std::vector<std::string> warnings;  ///< for people: what to look at before the file is used
};

/// The mounts in each driver's own axes. What is undetermined is never passed off as an estimate.
Export export_with_warnings(const Result& result, const ExportOptions& options = {});

/// Its text alone.
std::string export_mounts(const Result& result, const ExportOptions& options = {});

/// Writes the whole of `content` or leaves `path` as it was.
void write_file(const std::string& path, const std::string& content);

}  // namespace radarcal::io
