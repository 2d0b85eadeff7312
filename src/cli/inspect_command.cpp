#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/progress_bar.hpp"
#include "write/output/escape.hpp"

namespace radarcal::cli {
namespace {

std::string inspection(const Arguments& arguments, std::ostream& err) {
  io::ReadOptions options = read_options(arguments);
  ProgressBar bar(err, options);
  return io::inspect(required_inputs(arguments), options);
}

Exit run_inspect(const Arguments& arguments, const Console& console) {
  print(console.out, io::escape_lines(inspection(arguments, console.err)));
  return Exit::done;
}

}  // namespace

Command inspect_command() {
  return {.name = "inspect",
          .purpose = "Show what a recording holds and how it is understood",
          .operand = "INPUT...",
          .operand_help = kInputHelp,
          .groups = {input_options()},
          .examples = R"(  radarcal inspect drive.mcap
  radarcal inspect log.csv --column doppler=rel_speed --unit azimuth=deg)",
          .run = run_inspect};
}

}  // namespace radarcal::cli
