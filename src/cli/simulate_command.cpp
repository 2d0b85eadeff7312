#include <fmt/core.h>

#include <deque>
#include <filesystem>

#include <set>
#include "cli/interruption.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "cli/simulate_options.hpp"
#include "workflow/simulation.hpp"
#include "write/output/escape.hpp"
#include "write/output/output_file.hpp"
#include "write/output/tables.hpp"

namespace radarcal::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kBufferBytes = 1 << 20;

/// The truth, by file name.
std::map<std::string, std::string> reference_files(const SimulateOptions& options) {
  return {{"mounts.csv", io::mounts_csv(workflow::true_mounts(options))},
          {"yaw_rate.csv", io::yaw_rate_csv(simulate_gyro(options))},
          {"imu.csv", io::imu_csv(simulate_imu(options))},
          {"poses.csv", io::poses_csv(simulate_poses(options))}};
}

/// A radar or a sweep that is left over from another drive would be read as a part of this one.
void refuse_other_files(const fs::path& folder, const char* extension,
                        const std::set<fs::path>& files) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().extension() == extension && !files.contains(entry.path())) {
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

/// Adds a file for each sweep, and gives their paths.
std::set<fs::path> write_clouds(const SimulateOptions& options, const fs::path& folder,
                                std::deque<io::OutputFile>& files, std::ostream& err) {
  create_folder(folder);
  Progress progress(err, "Simulating the lidar");
  const auto show = progress.callback();
  const double sweeps = options.duration * options.lidar.value().rate;
  std::set<fs::path> paths;
  workflow::simulate_pcd_files(options, [&](const std::string& name, const std::string& bytes) {
    Interruption::check();
    show(static_cast<double>(paths.size()) / sweeps);
    paths.insert(folder / name);
    files.emplace_back(folder / name).write(bytes);
    files.back().close();
  });
  return paths;
}

Exit run_simulate(const Arguments& arguments, const Console& console) {
  if (!arguments.has("--output") || arguments.text("--output") == "-") {
    throw InputError("simulate needs --output FOLDER, for the files of the drive");
  }
  const fs::path folder = arguments.text("--output");
  const SimulateOptions options = simulate_options(arguments);
  std::map<std::string, std::string> reference = reference_files(options);
  std::optional<SimulateOptions> lidar;
  if (arguments.has("--with-lidar")) {
    lidar = workflow::with_lidar(options);
    reference["mounts_in_lidar.csv"] = io::mounts_csv(workflow::true_mounts(*lidar));
  }

  std::vector<fs::path> paths;
  paths.reserve(options.radars.size() + reference.size());
  for (const SimulatedRadar& radar : options.radars) {
    paths.push_back(folder / (radar.mount.name + ".csv"));
  }
  for (const auto& [name, text] : reference) paths.push_back(folder / "reference" / name);
  for (const fs::path& path : paths) refuse_input_as_output(path, arguments);
  refuse_other_files(folder, ".csv", {paths.begin(), paths.end()});

  const Interruption interruption;
  create_folder(folder / "reference");
  std::deque<io::OutputFile> files;
  for (const fs::path& path : paths) files.emplace_back(path);
  write_radars(options, files, console.err);
  std::size_t next = options.radars.size();
  for (const auto& [name, text] : reference) files[next++].write(text);
  refuse_other_files(
      folder / "lidar", ".pcd",
      lidar ? write_clouds(*lidar, folder / "lidar", files, console.err) : std::set<fs::path>());
  for (io::OutputFile& file : files) file.close();
  for (io::OutputFile& file : files) file.commit();

  print(console.out,
        fmt::format("Wrote {:g} s of {} radars{} to {}; the truth is in {}.\n", options.duration,
                    options.radars.size(), lidar ? " and a lidar" : "", io::escape(folder.string()),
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
  radarcal simulate --output town --with-lidar --elevation --duration 30
  radarcal simulate --output paper --rig pair --trajectory periodic --velocities
  radarcal simulate --output knocked --seed 2 --knock front_left=1@60)",
          .run = run_simulate};
}

}  // namespace radarcal::cli
