#include "cli/check_options.hpp"
#include "cli/frame_options.hpp"
#include "cli/outputs.hpp"
#include "radarcal/io/write.hpp"
#include "workflow/stored.hpp"

namespace radarcal::cli {
namespace {

Exit run_compare(const Arguments& arguments, const Console& console) {
  const std::vector<std::string> paths = arguments.operands();
  if (paths.size() < 2) {
    throw InputError("compare takes two calibrations or more: the old one, and then the new");
  }
  const Outputs outputs(arguments, {"--output", "--report"}, console);
  const Tolerance allowed = tolerance(arguments);
  const workflow::FrameOptions frames = stored_frame_options(arguments);
  const auto [result, stored] = compare_over_time(
      read_stored(paths[0], frames), paths.size() - 1,
      [&](std::size_t index) { return read_stored(paths[index + 1], frames); }, allowed);
  std::map<std::string, std::string> files;
  if (outputs.wanted("--output")) files["--output"] = io::to_json(result);
  if (outputs.wanted("--report"))
    files["--report"] = io::to_html(result, stored, arguments.command_line);
  outputs.write(files);
  outputs.tell(io::summary(result));
  return exit_status(result.verdict);
}

}  // namespace

Command compare_command() {
  const OptionGroup options = {"Compare",
                               {tolerance_option(),
                                {"--output", "FILE", "the verdicts, as JSON; - is standard output"},
                                {"--report", "FILE", "a report with plots, as one HTML page"}}};
  return {.name = "compare",
          .purpose = "Tell how calibrations differ, and follow them over time",
          .operand = "OLD NEW...",
          .operand_help = "each a result.json, or mounts as CSV, YAML, URDF or a bag",
          .groups = {options, stored_mounts_options()},
          .examples = R"(  radarcal compare march.json june.json
  radarcal compare calibration.json results/*.json --report history.html
  radarcal compare robot.urdf result.json --tolerance yaw=1 --output check.json)",
          .run = run_compare};
}

}  // namespace radarcal::cli
