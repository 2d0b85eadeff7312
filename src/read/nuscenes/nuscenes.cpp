#include "read/nuscenes/nuscenes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_set>

#include "read/input/folders.hpp"
#include "read/nuscenes/tables.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;
using nuscenes::read_table;
using nuscenes::Record;

constexpr const char* kMountsTable = "calibrated_sensor.json";
constexpr const char* kPosesTable = "ego_pose.json";

bool holds_tables(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_regular_file(folder / kMountsTable, ignored) ||
         fs::is_regular_file(folder / kPosesTable, ignored);
}

/// A root has a folder of tables for each version, such as v1.0-mini.
std::vector<fs::path> table_folders(const fs::path& path) {
  if (path.filename() == kMountsTable || path.filename() == kPosesTable)
    return {path.parent_path()};
  if (holds_tables(path)) return {path};
  return entries_in(path, [](const fs::path& entry) {
    return entry.filename().string().starts_with('v') && holds_tables(entry);
  });
}

/// The tables of one version, and the drives that were asked for.
class DataSet {
 public:
  DataSet(const Request& request, fs::path folder)
      : request_(request),
        folder_(std::move(folder)),
        prefix_(fs::path(request.topic).filename()) {}

  void read_mounts(Sink& sink) const {
    std::map<std::string, Channel> channels;  // by the sensor's token
    read_table(folder_ / "sensor.json", [&](const Record& sensor) {
      channels[sensor.text("token")] = {sensor.text("channel"), sensor.text("modality") == "radar"};
    });
    std::map<std::string, Calibrated> rows;  // by their own token
    read_table(folder_ / kMountsTable, [&](const Record& row) {
      const auto channel = channels.find(row.text("sensor_token"));
      if (channel == channels.end()) row.refuse("sensor_token", "a token of sensor.json");
      rows[row.text("token")] = {channel->second, row.transform()};
    });
    // Only the largest table says which drive a calibration is for.
    if (!prefix_.empty() || radars_differ(rows)) keep_chosen_drives(rows);
    const std::set<std::string> unclear = differing(rows);
    std::map<std::string, Transform> mounts;
    for (const auto& [token, row] : rows) {
      if (!unclear.contains(row.channel.name)) mounts[row.channel.name] = row.pose;
    }
    for (const auto& [name, transform] : mounts) {
      const Pose pose = pose_at(0, transform);
      sink.add(Mount{name, pose.x, pose.y, pose.yaw, pose.z, pose.roll, pose.pitch, true});
    }
  }

  void read_poses(Sink& sink) const {
    // s. Each sensor's frame has a pose, and those of two sensors may all but coincide.
    constexpr double kShortestStep = 0.005;
    refuse_several_vehicles();
    std::unordered_set<std::string> chosen;
    if (!prefix_.empty()) {
      read_table(folder_ / "sample_data.json", [&](const Record& data) {
        if (is_chosen(data)) chosen.insert(data.text("ego_pose_token"));
      });
      if (chosen.empty()) refuse_prefix();
    }
    std::vector<Pose> poses;
    read_table(folder_ / kPosesTable, [&](const Record& row) {
      if (prefix_.empty() || chosen.contains(row.text("token")))
        poses.push_back(pose_at(row.time(), row.transform()));
    });
    std::stable_sort(poses.begin(), poses.end(),
                     [](const Pose& a, const Pose& b) { return a.time < b.time; });
    const bool is_level =
        std::all_of(poses.begin(), poses.end(), [](const Pose& pose) { return pose.z == 0; });
    double previous = -HUGE_VAL;
    for (const Pose& pose : poses) {
      if (pose.time - previous < kShortestStep) continue;
      previous = pose.time;
      sink.add(is_level ? Pose{pose.time, pose.x, pose.y, pose.yaw} : pose);
    }
    if (is_level && !poses.empty()) {
      sink.warn({"tilt_dropped", "",
                 (folder_ / kPosesTable).string() +
                     ": its heights are all zero, so its roll and pitch are not used."});
    }
  }

 private:
  struct Channel {
    std::string name;
    bool is_radar = false;
  };

  struct Calibrated {
    Channel channel;
    Transform pose = Transform::Identity();
  };

  /// The channels that have more than one mount.
  static std::set<std::string> differing(const std::map<std::string, Calibrated>& rows) {
    std::map<std::string, Transform> first;
    std::set<std::string> names;
    for (const auto& [token, row] : rows) {
      if (!first.try_emplace(row.channel.name, row.pose).first->second.isApprox(row.pose, 1e-7))
        names.insert(row.channel.name);
    }
    return names;
  }

  static bool radars_differ(const std::map<std::string, Calibrated>& rows) {
    const std::set<std::string> names = differing(rows);
    return std::any_of(rows.begin(), rows.end(), [&](const auto& row) {
      return row.second.channel.is_radar && names.contains(row.second.channel.name);
    });
  }

  /// The LOG of "LOG__CHANNEL__STAMP.pcd". TruckScenes' files name none.
  static std::string log_of(const Record& data) {
    const std::string name = fs::path(data.text("filename")).filename();
    const std::size_t end = name.find("__");
    return end == std::string::npos ? std::string() : name.substr(0, end);
  }

  /// A drive without a log is named by its first second, and TruckScenes' last 20 s.
  bool is_chosen(const Record& data) const {
    constexpr double kScene = 30;  // s
    if (const std::string log = log_of(data); !log.empty()) return log.starts_with(prefix_);
    const double elapsed = data.time() - std::strtod(prefix_.c_str(), nullptr);
    return (elapsed >= 0 && elapsed < kScene) ||
           fmt::format("{:.0f}", data.time()).starts_with(prefix_);
  }

  void keep_chosen_drives(std::map<std::string, Calibrated>& rows) const {
    std::map<std::string, Calibrated> chosen;
    std::set<std::string> days;
    read_table(folder_ / "sample_data.json", [&](const Record& data) {
      const auto row = rows.find(data.text("calibrated_sensor_token"));
      if (row == rows.end() || !is_chosen(data) || !chosen.insert(*row).second) return;
      if (!row->second.channel.is_radar) return;
      constexpr std::size_t kVehicleAndDay = 15;  // as in n015-2018-07-24
      const std::string log = log_of(data);
      days.insert(log.empty() ? fmt::format("{:.0f}", std::floor(data.time()))
                              : log.substr(0, prefix_.size() < kVehicleAndDay ? kVehicleAndDay
                                                                              : log.size()));
    });
    if (chosen.empty()) refuse_prefix();
    if (radars_differ(chosen))
      refuse_choice("its radars are not mounted alike in all of these drives", days);
    rows = std::move(chosen);
  }

  /// Two cars may have driven at one time.
  void refuse_several_vehicles() const {
    std::error_code ignored;
    if (!fs::exists(folder_ / "log.json", ignored)) return;
    std::set<std::string> vehicles;
    read_table(folder_ / "log.json", [&](const Record& log) {
      if (log.text("logfile").starts_with(prefix_)) vehicles.insert(log.text("vehicle"));
    });
    if (vehicles.size() > 1) refuse_choice("it holds the poses of several vehicles", vehicles);
  }

  [[noreturn]] void refuse_choice(std::string_view fault,
                                  const std::set<std::string>& names) const {
    throw InputError(fmt::format(
        "{}: {}; pick those of the scans, as in {}. They are {}", request_.path, fault,
        shell_quoted(request_.path + ":/" + printable(names.empty() ? "" : *names.begin())),
        listed({names.begin(), names.end()})));
  }

  [[noreturn]] void refuse_prefix() const {
    throw InputError(fmt::format("{}: sample_data.json has no drive whose name starts with '{}'",
                                 request_.path, printable(prefix_)));
  }

  const Request& request_;
  fs::path folder_;
  std::string prefix_;
};

}  // namespace

bool is_nuscenes(const std::string& path) { return !table_folders(path).empty(); }

void read_nuscenes(const Request& request, Sink& sink) {
  const bool is_asked_for =
      request.content == Content::mounts ||
      (request.content == Content::poses && fs::path(request.path).filename() != kMountsTable);
  if (!is_asked_for) {
    throw NothingToRead(
        request.path +
        ": nuScenes' tables serve as --nominal (calibrated_sensor.json) and --poses "
        "(ego_pose.json), and its scans are in samples/ and sweeps/");
  }
  const std::vector<fs::path> folders = table_folders(request.path);
  if (folders.size() != 1) {
    throw InputError(fmt::format("{}: it holds {} versions of the tables; pass one of {}",
                                 request.path, folders.size(),
                                 listed({folders.begin(), folders.end()})));
  }
  const DataSet data_set(request, folders.front());
  if (request.content == Content::mounts) return data_set.read_mounts(sink);
  data_set.read_poses(sink);
}

}  // namespace radarcal::io
