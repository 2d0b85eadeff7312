#include "cli/calibrate_options.hpp"
#include "cli/frame_options.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "radarcal/io/write.hpp"
#include "write/output/tables.hpp"

namespace radarcal::cli {
namespace {

Exit run_calibrate(const Arguments& arguments, const Console& console) {
  const Outputs outputs(arguments, {"--output", "--report", "--motion", "--lidar-poses"}, console);
  if (outputs.wanted("--lidar-poses") && arguments.all("--lidar").size() != 1)
    throw InputError("--lidar-poses writes one drive's trajectory, so it needs one --lidar");
  const io::ReadOptions reading = read_options(arguments);
  CalibrateOptions options = calibrate_options(arguments, reading);
  options.diagnostics = outputs.wanted("--report");
  options.motion = outputs.wanted("--motion");

  const Recording recording = read_drives(arguments, reading, console.err);
  const io::Result result{
      with_frames_explained(
          with_progress(console.err, "Calibrating", [&] { return calibrate(recording, options); }),
          reading.nominal, frame_options(arguments)),
      reading};

  std::map<std::string, std::string> files = {{"--output", io::to_json(result)}};
  if (outputs.wanted("--report")) {
    files["--report"] = with_progress(console.err, "Drawing",
                                      [&] { return io::to_html(result, arguments.command_line); });
  }
  if (outputs.wanted("--motion")) files["--motion"] = io::motion_csv(result.calibration);
  for (const Drive& drive : recording.drives) {
    if (drive.lidar && outputs.wanted("--lidar-poses"))
      files["--lidar-poses"] = io::poses_tum(drive.poses);
  }
  outputs.write(files);
  outputs.tell(io::summary(result));
  return result.calibration.status == Status::ok ? Exit::done : Exit::undetermined;
}

}  // namespace

Command calibrate_command() {
  const OptionGroup outputs = {
      "Outputs (- is standard output)",
      {
          {"--output", "FILE", "the result, as JSON"},
          {"--report", "FILE", "a report with plots, as one HTML page"},
          {"--motion", "FILE", "the platform's motion, fused from all radars, as CSV"},
          {"--lidar-poses", "FILE", "the trajectory that the clouds of --lidar give, as TUM"},
      }};
  OptionGroup calibration = calibration_options();
  calibration.options.push_back(no_refine_option());
  return {.name = "calibrate",
          .purpose = "Find the radars' mounts from a drive",
          .operand = "INPUT...",
          .operand_help = kInputHelp,
          .groups = {outputs, calibration, mounts_options(), drive_options(), input_options()},
          .examples = R"(  radarcal calibrate front.csv left.csv --output result.json
  radarcal calibrate drive.mcap --frame vehicle --centre-between left,right
  radarcal calibrate front=drive.bag:/radar0 left=drive.bag:/radar1 --yaw-rate drive.bag:/imu
  radarcal calibrate drive.mcap --lidar drive.mcap --frame lidar --report report.html
  radarcal calibrate radar.csv --poses lidar.tum --frame poses
  radarcal calibrate monday/*.csv --drive tuesday/*.csv --doppler-sign left=-1)",
          .run = run_calibrate};
}

}  // namespace radarcal::cli
