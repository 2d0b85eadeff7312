#include "read/pcd/pcd.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "read/input/file_bytes.hpp"
#include "read/input/file_stamps.hpp"
#include "read/input/limits.hpp"
#include "read/input/text.hpp"
#include "read/pcd/pcd_folders.hpp"
#include "read/pcd/scan_file.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;

/// The scans of one folder, from its files to the sink.
class RadarReader {
 public:
  /// Throws NothingToRead if the folder's first whole header is not a radar's.
  RadarReader(std::string name, const std::vector<std::string>& files, Sink& sink)
      : name_(std::move(name)), options_(sink.options_for(name_)), sink_(&sink) {
    for (const std::string& path : files) {
      const auto header = load_scan_file(path, options_).header;
      if (!header || header->fields.empty()) continue;
      format_ = lower_case(path).ends_with(".bin")    ? "float32 files"
                : lower_case(path).ends_with(".json") ? "JSON files"
                                                      : "PCD";
      layout_.emplace(header->field_names(), options_, path);
      has_viewpoint_ = header->has_viewpoint;
      return;
    }

    throw NothingToRead(files.front() + ": it is empty, or ends within its header");
  }

  std::vector<double> times_of(const std::vector<std::string>& files, const std::string& folder) {
    std::vector<std::string> stems;
    stems.reserve(files.size());
    for (const std::string& path : files) stems.push_back(fs::path(path).stem().string());
    FileStamps stamps = stamps_from_names(stems, options_, folder);
    time_source_ = stamps.describe();
    rate_ = stamps.rate;
    if (stamps.unit_guessed) sink_->warn(stamps.guess(folder, name_));
    return std::move(stamps.times);
  }

  void start_drive(const std::string& drive) {
    drive_ = drive;
    radar_ = nullptr;
  }

  void read(const PcdScanFile& file) {
    if (radar_ == nullptr) {
      RadarInfo info{.name = name_,
                     .format = format_,
                     .fields = layout_->describe(),
                     .drive = drive_,
                     .rate = rate_};
      info.fields["t"] = time_source_;
      radar_ = &sink_->open_radar(info);
    } else if (file.time == scan_.time) {
      throw InputError(fmt::format(
          "{}: another file of this radar has the same stamp; give each radar a folder of its own",
          file.path));
    }
    scan_.time = file.time;
    const auto [header, content] = load_scan_file(file.path, options_);
    if (header && header->fields.empty()) return;
    const bool is_whole = header && decode(*header, content, file.path);
    if (!is_whole && cut_files_++ == 0) first_cut_file_ = file.path;
    if (header && (is_whole || !scan_.x.empty())) radar_->add(scan_);
    sink_->advance(content.size());
  }

  void finish() const {
    if (cut_files_ > 0) {
      const std::string others =
          cut_files_ > 1 ? fmt::format(" So were {} more of its folder.", cut_files_ - 1) : "";
      warn("cut_short", fmt::format("{} was cut short, and is read up to the break.{}",
                                    first_cut_file_, others));
    }
    if (has_viewpoint_) {
      warn("viewpoint_ignored",
           fmt::format("The PCD files of {} have a VIEWPOINT, which is ignored: the points must "
                       "be in the radar's own frame.",
                       name_));
    }
  }

 private:
  bool decode(const PcdHeader& header, std::string_view content, const std::string& path) {
    if (layout_->names() != header.field_names()) {
      try {
        layout_ = DetectionFields(header.field_names(), options_, path);
      } catch (const NothingToRead& reason) {
        // Part of the folder has been read, so it is too late to pass over it.
        throw InputError(fmt::format(
            "{}. The other files of its folder are a radar's, so remove it", reason.what()));
      }
    }
    return decode_scan(header, content, *layout_, path, scan_);
  }

  void warn(const char* code, const std::string& message) const {
    sink_->warn({code, name_, message});
  }

  std::string name_;
  InputOptions options_;
  Sink* sink_;
  std::optional<DetectionFields> layout_;
  std::string format_;
  std::string time_source_ = "none";
  std::optional<double> rate_;
  bool has_viewpoint_ = false;
  std::string drive_;
  RadarSink* radar_ = nullptr;
  Scan scan_;
  std::size_t cut_files_ = 0;
  std::string first_cut_file_;
};

/// The radars among an input's folders; the first two have one index.
struct Radars {
  std::vector<PcdFolder> folders;
  std::vector<RadarReader> readers;
  std::vector<PcdScanFile> files;
};

std::vector<std::string> names_of(const std::vector<PcdFolder>& folders) {
  std::vector<std::string> names;
  names.reserve(folders.size());
  for (const PcdFolder& folder : folders) names.push_back(folder.name);
  return names;
}

/// Keeps the folder that `topic` names, if it names one, and returns the rest of `topic`.
std::string select_folder(const std::string& topic, std::vector<PcdFolder>& folders) {
  const std::vector<std::string> names = names_of(folders);
  std::string rest;
  for (const fs::path& part : fs::path(topic).relative_path()) {
    if (std::find(names.begin(), names.end(), part.string()) == names.end()) {
      rest += part.string();
    } else if (folders.size() > 1) {
      std::erase_if(folders, [&](const PcdFolder& folder) { return folder.name != part.string(); });
    }
  }
  return rest;
}

Radars find_radars(const std::vector<PcdFolder>& folders, Sink& sink) {
  Radars radars;
  std::vector<Finding> passed_over;
  std::string reason;
  for (const PcdFolder& folder : folders) {
    std::vector<std::string> files = list_pcd_files(folder);
    if (files.empty()) continue;
    try {
      radars.readers.emplace_back(folder.name, files, sink);
    } catch (const NothingToRead& nothing) {
      const bool is_named_radar = lower_case(folder.name).find("radar") != std::string::npos;
      if (reason.empty() || is_named_radar) reason = nothing.what();
      if (is_named_radar) passed_over.push_back({"passed_over", "", "Passed over " + reason + "."});
      continue;
    }
    const std::vector<double> times =
        radars.readers.back().times_of(files, folder.paths.front().string());
    for (std::size_t i = 0; i < files.size(); ++i) {
      radars.files.push_back({std::move(files[i]), radars.folders.size(), times[i]});
    }
    radars.folders.push_back(folder);
    if (const fs::path other = other_half(folder); !other.empty()) {
      sink.warn(
          {"scans_left_out", folder.name,
           fmt::format("More scans of this radar are in {}. To read them too, pass the folder "
                       "that holds samples/ and sweeps/.",
                       other.string())});
    }
  }
  if (radars.folders.empty()) throw NothingToRead(reason);
  for (const Finding& finding : passed_over) sink.warn(finding);
  return radars;
}

void select_drives(const std::string& path, const std::string& prefix,
                   const std::vector<std::string>& radars, PcdDrives& drives) {
  std::vector<std::string> choices = radars;
  for (const auto& [name, files] : drives) {
    if (!name.empty()) choices.push_back(name);
  }
  std::erase_if(drives, [&](const auto& drive) { return !drive.first.starts_with(prefix); });
  if (drives.empty()) {
    throw InputError(
        fmt::format("{}: '{}' is neither a radar nor the start of a drive's name; it holds {}",
                    path, printable(prefix), listed(choices)));
  }
}

void refuse_several_vehicles(const Request& request, const PcdDrives& drives) {
  std::set<std::string> vehicles;
  for (const auto& [name, files] : drives) vehicles.insert(vehicle_of(name));
  vehicles.erase("");
  if (vehicles.size() < 2) return;
  std::string cures;
  for (const std::string& vehicle : vehicles) {
    if (!cures.empty()) cures += " or ";
    cures += shell_quoted(request.path + ":/" + printable(vehicle));
  }
  throw InputError(fmt::format(
      "{}: it holds drives of {} vehicles, whose radars are not mounted alike; pick one with {}",
      request.path, vehicles.size(), cures));
}

void read_single_file(const std::string& path, Sink& sink) {
  const std::string name = fs::path(path).stem().string();
  RadarReader reader(name, {path}, sink);
  double time = 0;
  try {
    time = reader.times_of({path}, path).front();
  } catch (const InputError&) {
    time = 0;  // One scan needs no stamp.
  }
  reader.read({.path = path, .time = time});
  reader.finish();
  sink.warn({"single_scan", name, path + " holds one scan. To read a drive, pass its folder."});
}

}  // namespace

bool is_pcd_input(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return !find_pcd_folders(path).empty();
  const std::string start = file_start(path, 4096);
  return starts_like_pcd(start) || start.starts_with("# .PCD");
}

void read_pcd(const Request& request, Sink& sink) {
  if (request.content != Content::radars) {
    throw NothingToRead(request.path + ": PCD files hold scans, and no aiding or mounts");
  }
  std::error_code ignored;
  if (!fs::is_directory(request.path, ignored)) {
    read_single_file(request.path, sink);
    return;
  }
  std::vector<PcdFolder> folders = find_pcd_folders(request.path);
  if (folders.empty()) throw NothingToRead(request.path + ": it holds no radar's PCD files");
  const std::vector<std::string> names = names_of(folders);
  const std::string prefix = select_folder(request.topic, folders);

  Radars radars = find_radars(folders, sink);
  PcdDrives drives = split_into_drives(std::move(radars.files), radars.folders);
  select_drives(request.path, prefix, names, drives);
  refuse_several_vehicles(request, drives);
  refuse_too_many_drives(drives.size());
  for (const auto& [drive, files] : drives) {
    for (RadarReader& reader : radars.readers) reader.start_drive(drives.size() > 1 ? drive : "");
    for (const PcdScanFile& file : files) radars.readers[file.radar].read(file);
  }
  for (const RadarReader& reader : radars.readers) reader.finish();
}

}  // namespace radarcal::io
