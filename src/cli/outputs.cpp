#include "cli/outputs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <list>
#include <stdexcept>

#include "cli/interruption.hpp"
#include "radarcal/io/write.hpp"
#include "read/input/file_bytes.hpp"
#include "read/input/input_spec.hpp"
#include "read/input/text.hpp"
#include "read/mounts/mounts.hpp"
#include "read/pcd/pcd.hpp"
#include "read/radarscenes/radarscenes.hpp"
#include "read/ros/ros.hpp"
#include "write/output/json.hpp"
#include "write/output/output_file.hpp"

namespace radarcal::cli {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxFolderDepth = 6;

/// Through symbolic and hard links. False for devices and pipes.
bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored);
}

bool is_standard_output(const std::string& path) {
  return path == "-" || io::resolve_output(path) == io::resolve_output("/dev/stdout");
}

bool same_output(const std::string& a, const std::string& b) {
  if (a == "-" || b == "-") return is_standard_output(a) && is_standard_output(b);
  return a != "/dev/null" && (same_file(a, b) || io::resolve_output(a) == io::resolve_output(b));
}

/// The paths of everything that the command reads.
std::vector<std::string> input_paths(const Arguments& arguments) {
  std::vector<std::string> paths;
  for (const char* flag : {"", "--drive", "--yaw-rate", "--poses", "--imu", "--lidar", "--nominal",
                           "--calibration", "--update", "--mounts", "--config"}) {
    for (const Value& input : arguments.all(flag)) {
      const std::string path =
          input.text() == "-" ? "/dev/stdin" : io::parse_input(input.text()).path;
      paths.push_back(path);
      if (io::is_yaml(path) && std::string_view(flag) != "--config") {
        paths.push_back(io::sensors_calibration_beside(path));
      }
    }
  }
  return paths;
}

/// An empty file, or a result or report of an earlier run: these may lie beside the recordings.
bool holds_no_recording(const std::string& path) {
  std::error_code ignored;
  const std::string start = io::file_start(path, 100);
  return fs::is_empty(path, ignored) || io::lower_case(start).starts_with("<!doctype html") ||
         start.find(io::kCalibrationFormat) != std::string::npos ||
         start.find(io::kCheckFormat) != std::string::npos;
}

/// Readers find further files by themselves: the other parts of a bag, a data set's other scans and
/// its tables, KITTI's stamps. radarcal writes no file of those kinds, and so replaces none.
bool is_part_of_a_recording(const std::string& path) {
  const fs::path file = io::resolve_output(path);
  const std::string start = io::file_start(file, 100);
  const bool is_json_table = file.extension() == ".json" && io::trimmed(start).starts_with('[');
  return !holds_no_recording(file) &&
         (file.filename() == "times.txt" || file.filename() == "metadata.yaml" || is_json_table ||
          io::is_ros_bag(file) || io::is_radarscenes(file) || io::is_pcd_input(file));
}

bool folder_holds(const fs::path& folder, const fs::path& file) {
  const auto options = fs::directory_options::follow_directory_symlink |
                       fs::directory_options::skip_permission_denied;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, options, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry.depth() >= kMaxFolderDepth) entry.disable_recursion_pending();
    if (same_file(entry->path(), file)) return true;
  }
  return false;
}

}  // namespace

void print(std::ostream& stream, const std::string& text) {
  if (!(stream << text << std::flush)) throw std::runtime_error("cannot write to standard output");
}

void refuse_input_as_output(const std::string& output, const Arguments& arguments) {
  std::error_code ignored;
  if (!fs::is_regular_file(output, ignored)) return;
  for (const std::string& input : input_paths(arguments)) {
    if (same_file(input, output)) {
      throw InputError(fmt::format(
          "the output {} would overwrite the input {}; choose another name", output, input));
    }
    if (fs::is_directory(input, ignored) && !holds_no_recording(output) &&
        folder_holds(input, output)) {
      throw InputError(
          fmt::format("the output {} would overwrite a file of the input folder {}; write it "
                      "outside that folder",
                      output, input));
    }
  }
  if (is_part_of_a_recording(output)) {
    throw InputError("the output " + output +
                     " would overwrite a part of a recording; choose another name");
  }
}

Outputs::Outputs(const Arguments& arguments, const std::vector<std::string>& flags,
                 const Console& console)
    : console_(console) {
  for (const std::string& flag : flags) {
    if (!arguments.has(flag)) continue;
    const std::string path = is_standard_output(arguments.text(flag)) ? "-" : arguments.text(flag);
    if (path != "-") {
      io::require_writable(path);
      refuse_input_as_output(path, arguments);
    }
    for (const auto& [other_flag, other_path] : paths_) {
      if (!same_output(path, other_path)) continue;
      throw InputError(fmt::format("{} and {} are the same file, {}; give each its own", other_flag,
                                   flag, arguments.text(flag)));
    }
    paths_[flag] = path;
  }
}

void Outputs::write(const std::map<std::string, std::string>& contents) const {
  // A pipe may block or break, so those come before any file is begun.
  std::map<std::string, std::string> replaced;
  for (const auto& [flag, path] : paths_) {
    if (path == "-") {
      print(console_.out, contents.at(flag));
    } else if (io::is_written_directly(path)) {
      io::write_file(path, contents.at(flag));
    } else {
      replaced[flag] = path;
    }
  }
  const Interruption interruption;
  std::list<io::OutputFile> files;
  for (const auto& [flag, path] : replaced) {
    files.emplace_back(path).write(contents.at(flag));
    files.back().close();
    Interruption::check();
  }
  for (io::OutputFile& file : files) file.commit();
}

void Outputs::tell(const std::string& text) const {
  const bool taken = std::any_of(paths_.begin(), paths_.end(),
                                 [](const auto& entry) { return entry.second == "-"; });
  if (taken) {
    console_.err << text;
  } else {
    print(console_.out, text);
  }
}

}  // namespace radarcal::cli
