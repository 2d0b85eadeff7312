#include <filesystem>

#include "cli/outputs.hpp"
#include "radarcal/io/write.hpp"
#include "read/input/file_bytes.hpp"
#include "read/input/text.hpp"
#include "write/output/names.hpp"

namespace radarcal::cli {
namespace {

using io::ExportFormat;

ExportFormat format(const Arguments& arguments) {
  if (const auto chosen = arguments.find("--format")) {
    const auto format = chosen->choice<ExportFormat>(io::names<ExportFormat>());
    if (arguments.has("--urdf") && format != ExportFormat::urdf) chosen->refuse("urdf with --urdf");
    return format;
  }
  if (arguments.has("--urdf")) return ExportFormat::urdf;
  const std::string output = io::lower_case(arguments.text("--output"));
  if (output.ends_with(".urdf") || output.ends_with(".xacro")) return ExportFormat::urdf;
  if (output.ends_with(".py")) return ExportFormat::launch;
  if (output.ends_with(".yaml") || output.ends_with(".yml") ||
      !std::filesystem::path(output).has_extension()) {
    return ExportFormat::yaml;
  }
  throw InputError("the name " + arguments.text("--output") +
                   " does not tell the format; add --format urdf, launch or yaml");
}

std::string urdf_text(const std::string& path) {
  constexpr std::size_t kMaxBytes = 16 << 20;
  std::string text = io::whole_file(path, kMaxBytes);
  if (text.empty()) throw InputError(path + ": the file is empty; give the robot's URDF");
  return text;
}

Exit run_export(const Arguments& arguments, const Console& console) {
  const std::vector<std::string> results = arguments.operands();
  if (results.size() != 1) {
    throw InputError("export takes one RESULT: the file that 'radarcal calibrate --output' wrote");
  }
  const Outputs outputs(arguments, {"--output"}, console);
  io::ExportOptions options;
  options.format = format(arguments);
  options.parent_frame = arguments.text("--parent");
  for (const Value& value : arguments.all("--link")) {
    const auto [radar, link] = value.split('=', "NAME=LINK");
    options.frames[radar.text()] = link.text();
  }
  if (arguments.has("--urdf")) options.urdf = urdf_text(arguments.text("--urdf"));

  const std::string text = io::export_mounts(io::read_result(results.front()), options);

  if (outputs.wanted("--output")) {
    outputs.write({{"--output", text}});
  } else {
    print(console.out, text);
  }
  return Exit::done;
}

}  // namespace

Command export_command() {
  const OptionGroup options = {
      "Export",
      {
          {"--format", "urdf|launch|yaml", "default: by the output's extension, else yaml"},
          {"--output", "FILE", "default: standard output"},
          {"--urdf", "FILE", "write a copy of this URDF with its radar joints updated"},
          {"--link", "NAME=LINK", "a radar's link or frame (default: its frame id)", Times::many},
          {"--parent", "FRAME", "default: base_link, or the reference radar's frame"},
      }};
  return {.name = "export",
          .purpose = "Write a stored result as URDF, a ROS 2 launch file or YAML",
          .operand = "RESULT",
          .operand_help = "the file that 'radarcal calibrate --output' wrote",
          .groups = {options},
          .examples = R"(  radarcal export result.json --format yaml
  radarcal export result.json --output radars.launch.py
  radarcal export result.json --urdf robot.urdf --link left=radar_left --output updated.urdf)",
          .run = run_export};
}

}  // namespace radarcal::cli
