#include "cli/config.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "read/input/column_table.hpp"
#include "write/output/escape.hpp"
#include "write/output/names.hpp"

namespace radarcal::cli {
namespace {

/// The options that were given and that hold for any drive of the rig, and the axes that were
/// found.
std::vector<Argument> rig_options(const Arguments& arguments, const io::ReadOptions& given,
                                  const io::ReadOptions& suggested) {
  std::vector<Argument> options = arguments.in_order;
  for (const char* flag : {"", "--config", "--write-config", "--start", "--end", "--threads"}) {
    std::erase_if(options, [&](const Argument& argument) { return argument.flag == flag; });
  }
  for (const auto& [radar, own] : suggested.radars) {
    if (!own.axes || own.axes == io::radar_options(given, radar).axes) continue;
    options.push_back({"--axes", radar + "=" + io::name_of(*own.axes)});
  }
  return options;
}

Exit run_inspect(const Arguments& arguments, const Console& console) {
  const Outputs outputs(arguments, {"--write-config"}, console);
  io::ReadOptions options = read_options(arguments);
  io::ReadOptions suggested;
  std::string text;
  {
    Progress progress(console.err, "Reading");
    options.progress = progress.callback();
    text = io::inspect(required_inputs(arguments), options, {}, &suggested);
  }
  if (outputs.wanted("--write-config")) {
    outputs.write(
        {{"--write-config", config_text(rig_options(arguments, options, suggested),
                                        arguments.text("--write-config"), inspect_command())}});
  }
  outputs.tell(io::escape_lines(text));
  return Exit::done;
}

}  // namespace

Command inspect_command() {
  const OptionGroup output = {
      "Output", {{"--write-config", "FILE", "the options given and found, for --config"}}};
  return {.name = "inspect",
          .purpose = "Show what a recording holds and how it is understood",
          .operand = "INPUT...",
          .operand_help = kInputHelp,
          .groups = {output, input_options()},
          .examples = R"(  radarcal inspect drive.mcap
  radarcal inspect log.csv --column doppler=rel_speed --unit azimuth=deg --write-config rig.yaml)",
          .run = run_inspect};
}

}  // namespace radarcal::cli
