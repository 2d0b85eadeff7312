#include "pipeline/prepare/setup.hpp"

#include <algorithm>

#include "explain/refusals.hpp"
#include "recording/mounts.hpp"
#include "support/parallel.hpp"
#include "sync/aids.hpp"

namespace radarcal {
namespace {

std::string frame_id_of(const Signals& drives, std::size_t radar) {
  for (const DriveSignals& drive : drives) {
    const Track* track = drive.tracks[radar];
    if (track != nullptr && !track->frame_id.empty()) return track->frame_id;
  }
  return {};
}

std::optional<Mount> nominal_of(const std::vector<Mount>& mounts, const Track& track,
                                const std::string& frame) {
  auto mount = std::ranges::find(mounts, track.name, &Mount::name);
  if (mount == mounts.end() && !frame.empty()) {
    // ROS 1 frames may start with a slash.
    mount = std::ranges::find(mounts, frame.substr(frame.starts_with('/') ? 1 : 0), &Mount::name);
  }
  if (mount == mounts.end()) return std::nullopt;
  return along_boresight(*mount, track.options.axes);
}

}  // namespace

std::optional<double> start_time_of(const Drive& drive) {
  std::optional<double> start;
  for (const Track& track : drive.radars) {
    if (track.statistics.scans == 0 && track.velocities.empty()) continue;
    const double first =
        track.statistics.scans > 0 ? track.statistics.first_time : track.velocities.front().time;
    start = std::min(start.value_or(first), first);
  }
  return start;
}

std::size_t Setup::index_of(const std::string& name) const {
  return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
}

std::size_t Setup::most_stretches() const {
  constexpr std::size_t kInAll = 30;
  constexpr std::size_t kFewest = 3;
  return std::max(kFewest, kInAll / recording.drives.size());
}

Calibration Setup::blank(Frame frame, std::size_t reference_radar) const {
  Calibration blank{.reference = names[reference_radar], .frame = frame};
  blank.findings = recording.findings;
  for (const Drive& drive : recording.drives) {
    blank.drives.push_back({.inputs = drive.inputs, .start_time = start_time_of(drive)});
    if (blank.frame_id.empty() && is_sensor_frame(frame))
      blank.frame_id = frame == Frame::imu ? drive.imu_frame_id : drive.poses_frame_id;
  }
  for (std::size_t radar = 0; radar < names.size(); ++radar) {
    blank.radars.push_back(
        {.name = names[radar], .frame_id = frame_id_of(drives, radar), .nominal = nominal[radar]});
  }
  return blank;
}

std::vector<std::optional<double>> given_offsets(const Setup& setup) {
  std::vector<std::optional<double>> given(setup.names.size());
  if (setup.options.paper) given.assign(given.size(), 0);
  for (const auto& [name, offset] : setup.options.time_offsets) {
    given[setup.reference] = given[setup.reference].value_or(0);
    given[setup.index_of(name)] = offset;
  }
  return given;
}

Setup set_up(const Recording& recording, const CalibrateOptions& options) {
  Setup setup{recording, options};
  for (const Drive& drive : recording.drives) {
    for (const Track& track : drive.radars) {
      if (setup.index_of(track.name) < setup.names.size()) continue;
      setup.names.push_back(track.name);
      setup.tracks.push_back(&track);
    }
  }
  validate(recording, setup.names, options);
  setup.reference = options.reference.empty() ? 0 : setup.index_of(options.reference);

  setup.drives.resize(recording.drives.size());
  parallel_for(setup.drives.size(), options.threads, [&](std::size_t d) {
    const Drive& drive = recording.drives[d];
    setup.drives[d] = with_aids(make_signals(drive, setup.names, options.paper, options.threads),
                                drive, setup.most_stretches());

    refuse_distant_aiding(setup.drives[d]);
  });
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar) {
    const Track& track = *setup.tracks[radar];

    setup.nominal.push_back(nominal_of(options.nominal, track, frame_id_of(setup.drives, radar)));
    if (setup.nominal.back() || options.nominal.empty()) continue;
    setup.notes.remarks.emplace_back(FitIssue{FitCode::no_nominal_mount, radar});
  }
  return setup;
}

}  // namespace radarcal
