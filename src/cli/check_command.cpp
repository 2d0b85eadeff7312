#include "cli/calibrate_options.hpp"
#include "cli/check_options.hpp"
#include "cli/frame_options.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "radarcal/io/write.hpp"
#include "workflow/stored.hpp"

namespace radarcal::cli {
namespace {

Exit run_check(const Arguments& arguments, const Console& console) {
  if (!arguments.has("--calibration")) {
    throw InputError("check needs --calibration FILE: a result.json, or nominal mounts");
  }
  const Outputs outputs(arguments, {"--output", "--report"}, console);
  const workflow::Stored file =
      workflow::read_stored(arguments.text("--calibration"), stored_frame_options(arguments));
  const io::ReadOptions reading =
      options_for_new_drive(file, read_options(arguments), drive_inputs(arguments));
  const CheckOptions options = {.tolerance = tolerance(arguments),
                                .time_offsets = time_offsets(arguments),
                                .diagnostics = outputs.wanted("--report"),
                                .threads = reading.threads,
                                .priors = priors(arguments),
                                .refine = !arguments.has("--no-refine")};

  const Recording recording = read_drives(arguments, reading, console.err);
  const workflow::Expected expected = expected_for(file, recording);
  const io::Result stored{expected.calibration, reading};
  const Check result = with_frames_explained(
      with_progress(console.err, "Checking",
                    [&] { return check(stored.calibration, recording, options); }),
      expected);

  std::map<std::string, std::string> files = {{"--output", io::to_json(result)}};
  if (outputs.wanted("--report")) {
    files["--report"] = with_progress(console.err, "Drawing", [&] {
      return io::to_html(result, stored, arguments.command_line);
    });
  }
  outputs.write(files);
  outputs.tell(io::summary(result));
  return exit_status(result.verdict);
}

}  // namespace

Command check_command() {
  const OptionGroup comparison = {
      "Check",
      {
          {"--calibration", "FILE",
           "a result.json, whose reading options are reused, or\nnominal mounts; required"},
          tolerance_option(),
          time_offset_option(),
          prior_option(),
          no_refine_option(),
      }};
  const OptionGroup outputs = {"Outputs (- is standard output)",
                               {
                                   {"--output", "FILE", "the verdicts, as JSON"},
                                   {"--report", "FILE", "a report with plots, as one HTML page"},
                               }};
  return {
      .name = "check",
      .purpose = "Test a stored calibration against a new drive",
      .operand = "INPUT...",
      .operand_help = kInputHelp,
      .groups = {comparison, stored_mounts_options(), outputs, drive_options(), input_options()},
      .examples = R"(  radarcal check --calibration result.json today.mcap
  radarcal check --calibration result.json march/*.mcap --report history.html
  radarcal check --calibration robot.urdf radar.csv --poses lidar.tum --link poses=velodyne
  radarcal check --calibration mounts.csv drive/ --tolerance yaw=1.5 --output check.json)",
      .run = run_check};
}

}  // namespace radarcal::cli
