#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <filesystem>

#include "cli/interruption.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "cli/simulate_options.hpp"
#include "write/output/escape.hpp"
#include "write/output/output_file.hpp"
#include "write/output/tables.hpp"

namespace radarcal::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kBufferBytes = 1 << 20;

/// The truth, by file name.
std::map<std::string, std::string> reference_files(const SimulateOptions& options) {
  std::vector<Mount> mounts;
  mounts.reserve(options.radars.size());
  for (const SimulatedRadar& radar : options.radars) mounts.push_back(radar.mount);
  return {{"mounts.csv", io::mounts_csv(mounts)},
          {"yaw_rate.csv", io::yaw_rate_csv(simulate_gyro(options))},
          {"imu.csv", io::imu_csv(simulate_imu(options))},
          {"poses.csv", io::poses_csv(simulate_poses(options))}};
}

/// A radar that is left over from another rig would be read as a part of this drive.
void refuse_other_tables(const fs::path& folder, const std::vector<fs::path>& files) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().extension() == ".csv" &&
        std::find(files.begin(), files.end(), entry.path()) == files.end()) {
      throw InputError(entry.path().string() +
                       " is not a part of this drive; remove it, or choose another folder");
    }
  }
}

void create_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error) return;
  const std::string message = "cannot create the folder " + folder.string();
  if (error == std::errc::no_space_on_device) throw std::system_error(error, message);
  throw InputError(message + ": " + error.message() + "; choose another with --output");
}

/// The first of `files` are the radars', in order.
void write_radars(const SimulateOptions& options, std::deque<io::OutputFile>& files,
                  std::ostream& err) {
  Progress progress(err, "Simulating");
  const auto show = progress.callback();
  std::vector<std::string> buffers;
  buffers.reserve(options.radars.size());
  for (const SimulatedRadar& radar : options.radars) {
    buffers.push_back(options.detections ? io::detections_header(radar.elevation)
                                         : io::velocities_header(radar.elevation));
  }
  simulate(options, [&](const SimulatedScan& scan) {
    Interruption::check();
    show((scan.motion.pose.time - options.start_time) / options.duration);
    std::string& buffer = buffers[scan.radar];
    if (options.detections) {
      io::append_rows(buffer, scan.scan);
    } else {
      io::append_row(buffer, scan.velocity, options.radars[scan.radar].elevation);
    }
    if (buffer.size() < kBufferBytes) return;
    files[scan.radar].write(buffer);
    buffer.clear();
  });
  for (std::size_t i = 0; i < buffers.size(); ++i) files[i].write(buffers[i]);
}

Exit run_simulate(const Arguments& arguments, const Console& console) {
  if (!arguments.has("--output") || arguments.text("--output") == "-") {
    throw InputError("simulate needs --output FOLDER, for the files of the drive");
  }
  const fs::path folder = arguments.text("--output");
  const SimulateOptions options = simulate_options(arguments);
  const std::map<std::string, std::string> reference = reference_files(options);

  std::vector<fs::path> paths;
  paths.reserve(options.radars.size() + reference.size());
  for (const SimulatedRadar& radar : options.radars) {
    paths.push_back(folder / (radar.mount.name + ".csv"));
  }
  for (const auto& [name, text] : reference) paths.push_back(folder / "reference" / name);
  for (const fs::path& path : paths) refuse_input_as_output(path, arguments);
  refuse_other_tables(folder, paths);

  const Interruption interruption;
  create_folder(folder / "reference");
  std::deque<io::OutputFile> files;
  for (const fs::path& path : paths) files.emplace_back(path);
  write_radars(options, files, console.err);
  std::size_t next = options.radars.size();
  for (const auto& [name, text] : reference) files[next++].write(text);
  for (io::OutputFile& file : files) file.close();
  for (io::OutputFile& file : files) file.commit();

  print(console.out,
        fmt::format("Wrote {:g} s of {} radars to {}; the truth is in {}.\n", options.duration,
                    options.radars.size(), io::escape(folder.string()),
                    io::escape((folder / "reference").string())));
  return Exit::done;
}

}  // namespace

Command simulate_command() {
  const OptionGroup output = {
      "Output",
      {{"--output", "FOLDER", "gets a CSV for each radar, and the truth in reference/; required"}}};
  return {.name = "simulate",
          .purpose = "Write a simulated drive with known mounts",
          .groups = {output, simulated_drive_options(), simulated_radar_options()},
          .examples = R"(  radarcal simulate --output drive && radarcal calibrate drive
  radarcal simulate --output paper --rig pair --trajectory periodic --velocities
  radarcal simulate --output knocked --seed 2 --knock front_left=1@60)",
          .run = run_simulate};
}

}  // namespace radarcal::cli
