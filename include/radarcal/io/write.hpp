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

enum class ExportFormat { urdf, launch, yaml };

struct ExportOptions {
  ExportFormat format = ExportFormat::yaml;
  std::string parent_frame;                   ///< by default base_link, or the reference's frame
  std::map<std::string, std::string> frames;  ///< radar -> its link, where no frame id says so
  std::string urdf;  ///< a URDF's text, to update instead of writing a fragment
};

/// The mounts in each driver's own axes. Undetermined values are never exported as numbers.
std::string export_mounts(const Result& result, const ExportOptions& options = {});

/// Writes the whole of `content` or leaves `path` as it was.
void write_file(const std::string& path, const std::string& content);

}  // namespace radarcal::io
