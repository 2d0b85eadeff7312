#include "pipeline/screen.hpp"

#include <algorithm>
#include <cmath>

#include "cues/conventions.hpp"
#include "cues/position_grid.hpp"
#include "support/angles.hpp"
#include "support/parallel.hpp"

namespace radarcal {
namespace {

// Of one radar in one drive.
struct Checks {
  ConventionCheck doppler;
  std::optional<Estimate> elevation;
  std::optional<double> grid;
};

std::vector<Checks> check_tracks(const Setup& setup) {
  const std::size_t count = setup.names.size();
  std::vector<Checks> checks(setup.drives.size() * count);
  const bool has_scans =
      std::ranges::any_of(setup.tracks, [](const Track* track) { return !track->samples.empty(); });
  parallel_for(checks.size(), has_scans ? setup.options.threads : 1, [&](std::size_t i) {
    const DriveSignals& drive = setup.drives[i / count];
    const Track* track = drive.tracks[i % count];
    if (track == nullptr || setup.options.paper) return;
    checks[i] = {check_doppler(*track, drive.velocities[i % count], drive.origin),
                 travel_elevation(*track), position_grid(track->samples)};
  });
  return checks;
}

std::optional<ScanIssue> fault_of(const Setup& setup, std::size_t drive, std::size_t radar,
                                  const Checks& checks) {
  const std::vector<const Track*>& tracks = setup.drives[drive].tracks;
  const std::optional<ScanIssue>& fault = checks.doppler.fault;
  // One drive of several may well be spent standing.
  if (fault && (fault->code != ScanCode::doppler_zero || setup.drives.size() == 1)) {
    return ScanIssue{fault->code, radar, fault->amount};
  }
  const RadarOptions& options = tracks[radar]->options;
  const bool tilt_given =
      options.pitch.value_or(0) != 0 || std::abs(std::sin(options.roll.value_or(0))) > 1e-6;
  if (const auto& elevation = checks.elevation;
      elevation && elevation->low * elevation->high >= 0 &&
      (setup.options.frame == Frame::reference || setup.options.frame == Frame::vehicle) &&
      std::abs(elevation->value) >= radians(tilt_given ? 10 : 5)) {
    return ScanIssue{ScanCode::tilted, radar, elevation->value};
  }
  for (std::size_t other = 0; other < radar; ++other) {
    if (tracks[other] == nullptr || !same_recording(*tracks[other], *tracks[radar])) continue;
    return ScanIssue{ScanCode::same_as_other, radar, 0, other};
  }
  return std::nullopt;
}

// A drive given twice would halve every variance without adding anything.
bool repeats_earlier_drive(const Signals& drives, std::size_t drive, std::size_t radar) {
  return std::any_of(drives.begin(), drives.begin() + static_cast<std::ptrdiff_t>(drive),
                     [&](const DriveSignals& earlier) {
                       return earlier.tracks[radar] != nullptr &&
                              same_recording(*earlier.tracks[radar], *drives[drive].tracks[radar]);
                     });
}

}  // namespace

Screening screen(const Setup& setup) {
  const std::size_t count = setup.names.size();
  const std::vector<Checks> all = check_tracks(setup);
  Screening screening{{},
                      {},
                      std::vector<bool>(count),
                      std::vector<bool>(count),
                      std::vector<std::optional<double>>(count)};
  std::vector<Omission>& omissions = screening.selection.omissions;
  for (std::size_t radar = 0; radar < count; ++radar) {
    std::optional<ScanIssue> fault;
    std::optional<double> grid;
    for (std::size_t d = 0; d < setup.drives.size() && !fault; ++d) {
      if (setup.drives[d].tracks[radar] == nullptr) continue;
      const Checks& checks = all[d * count + radar];
      std::optional<double>& elevation = screening.travel_elevation[radar];
      if (checks.elevation && !elevation) elevation = checks.elevation->value;
      if (checks.doppler.sign_confirmed) screening.sign_confirmed[radar] = true;
      if (!grid) grid = checks.grid;
      fault = fault_of(setup, d, radar, checks);
      if (!repeats_earlier_drive(setup.drives, d, radar)) continue;
      omissions.push_back({Sensor::radar(radar), ScanIssue{ScanCode::repeated_drive, radar}, d});
    }
    if (!fault && !has_signal(setup.drives, Channel::radar(radar)))
      fault = {ScanCode::blind, radar};
    if (fault) {
      omissions.push_back({Sensor::radar(radar), *fault});
    } else if (grid) {
      screening.tracked[radar] = true;
      screening.notes.remarks.emplace_back(ScanIssue{ScanCode::cluster_list, radar, *grid});
    }
  }
  return screening;
}

}  // namespace radarcal
