#include "read/radarscenes/radarscenes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "read/input/field_names.hpp"
#include "read/input/file_bytes.hpp"
#include "read/input/folders.hpp"
#include "read/input/limits.hpp"
#include "read/input/text.hpp"
#include "read/radarscenes/hdf5_table.hpp"
#include "read/radarscenes/sensors_json.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxSensorId = 255;
constexpr double kMicroseconds = 1e6;  // in a second

bool is_hdf5(const fs::path& path) { return file_start(path, 8) == "\x89HDF\r\n\x1a\n"; }

/// The HDF5 files that `path` stands for, in name order.
std::vector<fs::path> sequence_files(const fs::path& path) {
  if (is_hdf5(path)) return {path};
  if (is_hdf5(path / "radar_data.h5")) return {path / "radar_data.h5"};
  std::vector<fs::path> files;
  for (const fs::path& parent : {path, path / "data"}) {
    visit_entries(parent, [&](const fs::path& folder) {
      if (is_hdf5(folder / "radar_data.h5")) files.push_back(folder / "radar_data.h5");
      return true;
    });
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::string sequence_name(const fs::path& file) { return file.parent_path().filename().string(); }

/// Keeps the sequence that `topic` names, if it names one, and returns the rest of `topic`.
std::string select_sequence(const std::string& topic, std::vector<fs::path>& files) {
  std::string rest;
  for (const fs::path& part : fs::path(topic).relative_path()) {
    const auto named = std::find_if(files.begin(), files.end(), [&](const fs::path& file) {
      return sequence_name(file) == part.string();
    });
    if (named == files.end()) {
      rest += part.string();
    } else {
      files = {*named};
    }
  }
  return rest;
}

void warn_cut_short(const std::string& path, Sink& sink) {
  sink.warn({"cut_short", "", path + " was cut short, and is read up to the break."});
}

/// Gathers the rows of the table radar_data into scans.
class ScanGatherer {
 public:
  ScanGatherer(std::string path, std::string only_radar, std::string drive, Sink& sink)
      : path_(std::move(path)), only_radar_(std::move(only_radar)), sink_(&sink) {
    const std::vector<std::string> names = hdf5_columns(path_, "radar_data");
    if (names.empty()) {
      throw NothingToRead(path_ + ": this HDF5 file has no table 'radar_data', as RadarScenes has");
    }
    InputOptions options = sink.options_for(only_radar_);
    options.units.emplace("t", "us");
    const FieldFinder finder(names, options, path_);
    info_ = {.format = "RadarScenes HDF5", .drive = std::move(drive)};
    for (const Role role : {Role::t, Role::sensor, Role::range, Role::azimuth, Role::doppler}) {
      const std::optional<Field> field = finder.find(role);
      if (!field) throw InputError(finder.explain_missing(role));
      fields_.push_back(*field);
      info_.fields[role_name(role)] = field->describe();
    }
  }

  void read() {
    std::vector<std::string> columns;
    columns.reserve(fields_.size());
    for (const Field& field : fields_) columns.push_back(field.name);
    std::error_code ignored;
    const auto bytes = static_cast<double>(fs::file_size(path_, ignored));
    const auto take = [&](const std::vector<double>& values, double share) {
      for (std::size_t at = 0; at < values.size(); at += columns.size()) add_row(&values[at]);
      sink_->advance(static_cast<std::uint64_t>(share * bytes));
    };
    const bool is_whole = read_hdf5_table(path_, "radar_data", columns, take);
    for (auto& [id, radar] : radars_) hand_over(radar);
    refuse_if_empty();
    if (!is_whole) warn_cut_short(path_, *sink_);
  }

 private:
  enum Column : std::size_t { time, sensor, range, azimuth, doppler };

  struct Radar {
    std::string name;
    RadarSink* sink = nullptr;  ///< null for a radar that is not wanted
    Scan scan;
  };

  [[noreturn]] void refuse_row(const std::string& fault) const {
    throw InputError(fmt::format("{}, row {} of radar_data: {}", path_, rows_, fault));
  }

  Radar& radar_of(double id) {
    if (!(id >= 0 && id <= kMaxSensorId && id == std::floor(id))) {
      refuse_row(fmt::format("the sensor is not a number from 0 to {}; the file is corrupt",
                             kMaxSensorId));
    }
    const auto [entry, is_new] = radars_.try_emplace(static_cast<int>(id));
    Radar& radar = entry->second;
    if (is_new) {
      info_.name = radar.name = fmt::format("radar_{}", entry->first);
      if (only_radar_.empty() || only_radar_ == radar.name) radar.sink = &sink_->open_radar(info_);
    }
    return radar;
  }

  void add_row(const double* row) {
    ++rows_;
    const double stamp = row[time] / std::round(1 / fields_[time].factor);
    if (!std::isfinite(stamp)) refuse_row("the stamp is not a number; the file is corrupt");
    Radar& radar = radar_of(row[sensor]);
    if (stamp != radar.scan.time) hand_over(radar);
    radar.scan.time = stamp;
    if (radar.scan.x.size() == kMostPointsPerScan) {
      refuse_row(fmt::format("one scan is over the limit of {} points", kMostPointsPerScan));
    }
    const double distance = row[range] * fields_[range].factor;
    const double angle = row[azimuth] * fields_[azimuth].factor;
    const double speed = row[doppler] * fields_[doppler].factor;
    constexpr double kFitsAFloat = 1e30;
    if (!(std::abs(distance) + std::abs(angle) + std::abs(speed) < kFitsAFloat)) return;
    if (!fields_[azimuth].unit_stated && std::abs(angle) > radians(361)) {
      refuse_row("the azimuth is not in radians; if it is in degrees, pass --unit azimuth=deg");
    }
    radar.scan.x.push_back(static_cast<float>(distance * std::cos(angle)));
    radar.scan.y.push_back(static_cast<float>(distance * std::sin(angle)));
    radar.scan.doppler.push_back(static_cast<float>(speed));
  }

  static void hand_over(Radar& radar) {
    if (radar.sink != nullptr && !radar.scan.x.empty()) radar.sink->add(radar.scan);
    for (auto* values : {&radar.scan.x, &radar.scan.y, &radar.scan.doppler}) values->clear();
  }

  void refuse_if_empty() const {
    if (radars_.empty()) throw NothingToRead(path_ + ": its table radar_data has no rows");
    std::vector<std::string> names;
    for (const auto& [id, radar] : radars_) {
      if (radar.sink != nullptr) return;
      names.push_back(radar.name);
    }
    throw InputError(fmt::format("{}: it has no '{}'; its radars are {}", path_,
                                 printable(only_radar_), listed(names)));
  }

  std::string path_;
  std::string only_radar_;
  Sink* sink_;
  RadarInfo info_;
  std::vector<Field> fields_;  ///< by Column
  std::map<int, Radar> radars_;
  std::uint64_t rows_ = 0;
};

void read_odometry(const std::string& path, Content content, Sink& sink) {
  if (content == Content::imu) throw NothingToRead(path + ": RadarScenes has no IMU");
  const std::vector<std::string> names = hdf5_columns(path, "odometry");
  if (names.empty()) throw NothingToRead(path + ": this HDF5 file has no table 'odometry'");
  std::vector<std::string> columns = {"timestamp", "x_seq", "y_seq", "yaw_seq"};
  if (content == Content::yaw_rate) {
    columns = {"timestamp", "yaw_rate"};
    if (std::find(names.begin(), names.end(), "vx") != names.end()) columns.emplace_back("vx");
  }
  const auto take = [&](const std::vector<double>& values, double /*share*/) {
    for (std::size_t at = 0; at < values.size(); at += columns.size()) {
      const double* row = &values[at];
      if (!std::all_of(row, row + columns.size(), [](double v) { return std::isfinite(v); }))
        continue;
      const double time = row[0] / kMicroseconds;
      if (content == Content::poses) {
        sink.add(Pose{time, row[1], row[2], row[3]});
      } else {
        YawRate rate{.time = time, .yaw_rate = row[1]};
        if (columns.size() > 2) rate.speed = row[2];
        sink.add(rate);
      }
    }
  };
  if (!read_hdf5_table(path, "odometry", columns, take)) warn_cut_short(path, sink);
}

/// sensors.json lies beside the sequences' folders.
std::string find_sensors_json(const std::string& input, const std::vector<fs::path>& sequences) {
  if (sequences.empty()) return input;
  std::error_code ignored;
  const fs::path folder = fs::absolute(sequences.front(), ignored).lexically_normal().parent_path();
  for (const fs::path& place : {folder, folder.parent_path()}) {
    if (fs::exists(place / "sensors.json", ignored)) return place / "sensors.json";
  }
  throw NothingToRead(input +
                      ": found no sensors.json in its folder or the one above; pass that file");
}

}  // namespace

bool is_radarscenes(const std::string& path) {
  return starts_like_sensors_json(file_start(path, 256)) || !sequence_files(path).empty();
}

void read_radarscenes(const Request& request, Sink& sink) {
  std::vector<fs::path> files = sequence_files(request.path);
  const std::string radar = select_sequence(request.topic, files);
  if (request.content == Content::mounts) {
    for (const Mount& mount : read_sensors_json(find_sensors_json(request.path, files))) {
      sink.add(mount);
    }
  } else if (files.empty()) {
    throw NothingToRead(request.path + ": it holds only mounts; pass it with --nominal");
  } else if (request.content == Content::radars) {
    refuse_too_many_drives(files.size());
    for (const fs::path& file : files) {
      ScanGatherer(file, radar, files.size() > 1 ? sequence_name(file) : "", sink).read();
    }
  } else if (files.size() == 1) {
    read_odometry(files.front(), request.content, sink);
  } else {
    throw InputError(fmt::format(
        "{}: it holds {} sequences, each on its own clock; pass one, as in {}", request.path,
        files.size(), shell_quoted(files.front().parent_path().string())));
  }
}

}  // namespace radarcal::io
