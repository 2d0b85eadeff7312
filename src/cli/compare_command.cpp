#include "cli/check_options.hpp"
#include "cli/frame_options.hpp"
#include "cli/outputs.hpp"
#include "radarcal/io/write.hpp"
#include "workflow/stored.hpp"

namespace radarcal::cli {
namespace {

Exit run_compare(const Arguments& arguments, const Console& console) {
  const std::vector<std::string> paths = arguments.operands();
  if (paths.size() != 2) throw InputError("compare takes two calibrations: the old and the new");
  const Outputs outputs(arguments, {"--output"}, console);
  const Tolerance allowed = tolerance(arguments);
  const workflow::FrameOptions frames = stored_frame_options(arguments);
  const workflow::Stored old = read_stored(paths[0], frames);
  const Check result = compare_stored(old, read_stored(paths[1], frames), allowed);
  outputs.write({{"--output", io::to_json(result)}});
  outputs.tell(io::summary(result));
  return exit_status(result.verdict);
}

}  // namespace

Command compare_command() {
  const OptionGroup options = {
      "Compare",
      {tolerance_option(), {"--output", "FILE", "the verdicts, as JSON; - is standard output"}}};
  return {.name = "compare",
          .purpose = "Tell how two calibrations differ",
          .operand = "OLD NEW",
          .operand_help = "each a result.json, or mounts as CSV, YAML, URDF or a bag",
          .groups = {options, stored_mounts_options()},
          .examples = R"(  radarcal compare march.json june.json
  radarcal compare robot.urdf result.json --tolerance yaw=1 --output check.json)",
          .run = run_compare};
}

}  // namespace radarcal::cli
