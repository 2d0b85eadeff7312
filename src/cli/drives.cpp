#include <algorithm>
#include <ostream>

#include <array>
#include <utility>
#include "cli/inputs.hpp"
#include "cli/progress.hpp"
#include "read/input/input_spec.hpp"
#include "read/input/text.hpp"
#include "workflow/drives.hpp"

namespace radarcal::cli {
namespace {

constexpr std::array kAidingFlags = {std::pair("--yaw-rate", &io::DriveInputs::yaw_rate),
                                     std::pair("--poses", &io::DriveInputs::poses),
                                     std::pair("--imu", &io::DriveInputs::imu),
                                     std::pair("--lidar", &io::DriveInputs::lidar)};

/// Whether the input may be a bag or a folder with all the radars of a drive.
bool may_be_a_drive(const std::string& input) {
  const io::InputSpec spec = io::parse_input(input);
  const std::string path = io::lower_case(spec.path);
  return spec.name.empty() && spec.topic.empty() && !path.ends_with(".csv") &&
         !path.ends_with(".csv.gz");
}

/// `a.bag --yaw-rate a.csv b.bag --yaw-rate b.csv` needs no --drive to be understood.
bool each_input_is_a_drive(const Arguments& arguments) {
  const std::vector<std::string> inputs = arguments.operands();
  const bool aided_one_by_one = std::ranges::any_of(kAidingFlags, [&](const auto& one) {
    return arguments.all(one.first).size() == inputs.size();
  });
  return aided_one_by_one && !arguments.has("--drive") &&
         std::all_of(inputs.begin(), inputs.end(), may_be_a_drive);
}

/// An option belongs to the drive that it follows, unless there is one for every drive: then they
/// are paired in order. `followed` is that drive's index for each argument.
void assign_aiding(std::vector<io::DriveInputs>& drives, const Arguments& arguments,
                   const std::vector<std::size_t>& followed, const std::string& flag,
                   std::string io::DriveInputs::*aiding) {
  const bool one_each = arguments.all(flag).size() == drives.size();
  std::size_t next = 0;
  for (std::size_t i = 0; i < followed.size(); ++i) {
    if (arguments.in_order[i].flag != flag) continue;
    std::string& slot = drives[one_each ? next++ : followed[i]].*aiding;
    if (!slot.empty()) {
      throw InputError(flag + " is given twice for one drive; start the next drive with --drive");
    }
    slot = arguments.in_order[i].value;
  }
}

}  // namespace

OptionGroup drive_options() {
  return {
      "Drives",
      {
          {"--drive", "INPUT...", "starts the next drive; drives share only the mounts",
           Times::many},
          {"--yaw-rate", "INPUT", "a gyro or odometry, for the drive that it follows", Times::many},
          {"--poses", "INPUT", "a sensor's trajectory, for the drive that it follows", Times::many},
          {"--imu", "INPUT", "a gyro and an accelerometer, for the drive that they follow",
           Times::many},
          {"--lidar", "INPUT",
           "a lidar's clouds, for the drive that they follow:\nBAG[:/topic], or a folder of PCD or "
           ".bin files",
           Times::many},
      }};
}

std::vector<std::string> required_inputs(const Arguments& arguments) {
  std::vector<std::string> inputs = arguments.operands();
  if (inputs.empty()) {
    throw InputError("no INPUT is given; name the files, folder or bag that hold the radars' data");
  }
  return inputs;
}

std::vector<io::DriveInputs> drive_inputs(const Arguments& arguments) {
  if (!arguments.has("--drive")) required_inputs(arguments);
  const bool one_by_one = each_input_is_a_drive(arguments);
  std::vector<io::DriveInputs> drives(1);
  std::vector<std::size_t> followed;
  for (const Argument& argument : arguments.in_order) {
    if (argument.flag.empty() || argument.flag == "--drive") {
      const bool starts_drive = one_by_one || argument.flag == "--drive";
      if (starts_drive && !drives.back().radars.empty()) drives.emplace_back();
      drives.back().radars.push_back(argument.value);
    }
    followed.push_back(drives.size() - 1);
  }
  for (const auto& [flag, aiding] : kAidingFlags)
    assign_aiding(drives, arguments, followed, flag, aiding);
  return drives;
}

Recording read_drives(const Arguments& arguments, io::ReadOptions options, std::ostream& err) {
  Recording recording;
  {
    Progress progress(err, "Reading");
    options.progress = progress.callback();
    recording = workflow::read_drives(drive_inputs(arguments), options);
  }
  std::set<std::string> radars;
  for (const Drive& drive : recording.drives) {
    for (const Track& track : drive.radars) radars.insert(track.name);
  }
  for (const Finding& finding : unused_names(arguments, radars)) {
    recording.findings.push_back(finding);
  }
  return recording;
}

}  // namespace radarcal::cli
