#include <filesystem>
#include <ostream>

#include "cli/frame_options.hpp"
#include "cli/outputs.hpp"
#include "radarcal/io/write.hpp"
#include "read/input/file_bytes.hpp"
#include "read/input/text.hpp"
#include "read/mounts/mounts.hpp"
#include "read/urdf/urdf.hpp"
#include "write/export/earlier_export.hpp"
#include "write/output/escape.hpp"
#include "write/output/names.hpp"
#include "write/output/output_file.hpp"

namespace radarcal::cli {
namespace {

using io::ExportFormat;

namespace fs = std::filesystem;

constexpr std::size_t kMaxDescriptionBytes = 16 << 20;

/// Takes the file to update, which tells the format.
void read_file_to_update(const Arguments& arguments, io::ExportOptions& options) {
  const std::string path = arguments.text("--update");
  options.update = io::whole_file(path, kMaxDescriptionBytes);
  if (options.update.empty())
    throw InputError(path + ": the file is empty; give the one to update");
  options.format = io::is_urdf(path) ? ExportFormat::urdf : ExportFormat::autoware;
  const std::string name = io::name_of(options.format);
  const auto chosen = arguments.find("--format");
  if (chosen && chosen->text() != name) chosen->refuse(name + " with --update " + path);
}

ExportFormat format(const Arguments& arguments) {
  if (const auto chosen = arguments.find("--format")) {
    return chosen->choice<ExportFormat>(io::names<ExportFormat>());
  }
  const std::string output = io::lower_case(arguments.text("--output"));
  if (output.ends_with(".urdf") || output.ends_with(".xacro")) return ExportFormat::urdf;
  if (output.ends_with("sensor_kit_calibration.yaml")) return ExportFormat::autoware;
  if (output.ends_with(".py")) return ExportFormat::launch;
  if (output.ends_with(".yaml") || output.ends_with(".yml") || !fs::path(output).has_extension()) {
    return ExportFormat::yaml;
  }
  throw InputError("the name " + arguments.text("--output") +
                   " does not tell the format; add --format urdf, launch, yaml or autoware");
}

/// Autoware keeps the place of its sensor kit in a second file, beside the kit's own.
std::vector<std::string> nominal_files(const Arguments& arguments, ExportFormat format) {
  std::vector<std::string> paths;
  for (const Value& path : arguments.all("--nominal")) paths.push_back(path.text());
  const std::string kit = arguments.text(arguments.has("--update") ? "--update" : "--output");
  const std::string beside = kit.empty() ? "" : io::sensors_calibration_beside(kit);
  if (format == ExportFormat::autoware && !beside.empty()) paths.push_back(beside);
  return paths;
}

void refuse_to_replace(const std::string& path, const io::Result& result,
                       const io::ExportOptions& options) {
  std::error_code ignored;
  if (path == "-" || io::is_written_directly(path) || !fs::exists(path, ignored)) return;
  const std::string existing = io::file_start(path, kMaxDescriptionBytes);
  if (existing.size() == fs::file_size(path, ignored) &&
      io::is_earlier_export(existing, result, options)) {
    return;
  }
  throw InputError("the output " + path +
                   " holds more than an earlier export, and that would be lost. " +
                   (options.update.empty() ? "To put the radars into a copy of it, pass --update " +
                                                 io::shell_quoted(path) + " and another --output"
                                           : "Choose another --output, or remove that file first"));
}

Exit run_export(const Arguments& arguments, const Console& console) {
  const std::vector<std::string> results = arguments.operands();
  if (results.size() != 1) {
    throw InputError("export takes one RESULT: the file that 'radarcal calibrate --output' wrote");
  }
  const Outputs outputs(arguments, {"--output"}, console);
  io::ExportOptions options;
  if (arguments.has("--update")) {
    read_file_to_update(arguments, options);
  } else {
    options.format = format(arguments);
  }
  if (const auto part = arguments.find("--only")) {
    options.only = part->choice<io::ExportPart>(io::names<io::ExportPart>());
  }
  options.parent_frame = arguments.text("--parent");
  const workflow::FrameOptions frames = frame_options(arguments);
  options.frames = frames.links;
  options.axle_at = frames.axle_at;
  for (const std::string& path : nominal_files(arguments, options.format)) {
    refuse_input_as_output(arguments.text("--output"), {{{"--nominal", path}}});
    for (const Mount& mount : io::read_mounts(path)) options.nominal.push_back(mount);
  }

  const io::Result result = io::read_result(results.front());
  if (outputs.wanted("--output")) refuse_to_replace(arguments.text("--output"), result, options);
  const io::Export exported = io::export_with_warnings(result, options);

  if (outputs.wanted("--output")) {
    outputs.write({{"--output", exported.text}});
  } else {
    print(console.out, exported.text);
  }
  for (const std::string& warning : exported.warnings) {
    console.err << "radarcal: warning: " << io::escape(warning) << '\n';
  }
  return Exit::done;
}

}  // namespace

Command export_command() {
  const OptionGroup options = {
      "Export",
      {
          {"--format", "FORMAT",
           "urdf, launch, yaml or autoware\n(default: by the output's name, else yaml)"},
          {"--output", "FILE", "a new file, or an earlier export (default: standard output)"},
          {"--update", "FILE",
           "write a copy of this URDF or Autoware YAML, with its radars updated"},
          {"--only", "yaw|rotation",
           "take only this from the result, and the rest from the file\nthat is updated or the "
           "nominal mounts"},
          {"--nominal", "FILE", "mounts that place the parent, and give what is not estimated",
           Times::many},
          {"--parent", "FRAME",
           "give the transforms to this frame\n(default: base_link, or the frame of the result's "
           "sensor)"},
      }};
  return {.name = "export",
          .purpose = "Write a stored result as URDF, a ROS 2 launch file, YAML or Autoware's YAML",
          .operand = "RESULT",
          .operand_help = "the file that 'radarcal calibrate --output' wrote",
          .groups = {options, mounts_options()},
          .examples = R"(  radarcal export result.json --format yaml
  radarcal export result.json --output radars.launch.py
  radarcal export result.json --update sensor_kit_calibration.yaml --only yaw --output new.yaml
  radarcal export result.json --update robot.urdf --link left=radar_left --output updated.urdf)",
          .run = run_export};
}

}  // namespace radarcal::cli
