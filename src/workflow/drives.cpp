#include "workflow/drives.hpp"

#include <algorithm>
#include <limits>

namespace radarcal::workflow {
namespace {

struct Span {
  double first = std::numeric_limits<double>::infinity();
  double last = -std::numeric_limits<double>::infinity();
};

Span span_of(const Drive& drive) {
  Span span;
  for (const Track& track : drive.radars) {
    if (track.velocities.empty()) continue;
    span.first = std::min(span.first, track.velocities.front().time);
    span.last = std::max(span.last, track.velocities.back().time);
  }
  return span;
}

/// Drives that overlap in time are on different clocks, so the log of one is not the other's.
template <typename Sample>
void share_aiding(Recording& recording, std::vector<Sample> Drive::*aiding,
                  std::initializer_list<std::string Drive::*> labels = {}) {
  constexpr double kSlack = 1;  // s by which the radars may start before the log, or end after it
  const auto owner = std::find_if(recording.drives.begin(), recording.drives.end(),
                                  [&](const Drive& drive) { return !(drive.*aiding).empty(); });
  if (owner == recording.drives.end()) return;
  const std::vector<Sample>& log = (*owner).*aiding;
  const Span own = span_of(*owner);
  for (Drive& drive : recording.drives) {
    const Span span = span_of(drive);
    const bool apart = span.first > own.last || span.last < own.first;
    const bool within =
        span.first > log.front().time - kSlack && span.last < log.back().time + kSlack;
    if (!(drive.*aiding).empty() || !apart || !within) continue;
    drive.*aiding = log;
    for (const auto label : labels) drive.*label = (*owner).*label;
  }
}

}  // namespace

Recording read_drives(const std::vector<io::DriveInputs>& drives, const io::ReadOptions& options,
                      const io::ColumnTables& tables) {
  const auto named_once = [&](std::string io::DriveInputs::*aiding) {
    return std::ranges::count(drives, "", aiding) + 1 == std::ssize(drives);
  };
  Recording recording = io::read_recording(drives, options, tables);
  if (named_once(&io::DriveInputs::yaw_rate)) share_aiding(recording, &Drive::yaw_rate);
  if (named_once(&io::DriveInputs::poses))
    share_aiding(recording, &Drive::poses, {&Drive::poses_frame_id, &Drive::poses_convention});
  if (named_once(&io::DriveInputs::imu))
    share_aiding(recording, &Drive::imu, {&Drive::imu_frame_id, &Drive::imu_convention});
  return recording;
}

}  // namespace radarcal::workflow
