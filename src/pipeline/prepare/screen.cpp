#include "pipeline/prepare/screen.hpp"

#include <algorithm>
#include <cmath>

#include "cues/conventions.hpp"
#include "cues/point_frame.hpp"
#include "support/parallel.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// Of one radar in one drive.
struct Checks {
  ConventionCheck doppler;
  std::optional<Estimate> elevation;

  PointFrame frame;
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
                 travel_elevation(*track), point_frame(*track)};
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
  if (checks.frame.origin_offset)
    return ScanIssue{ScanCode::points_moved, radar, *checks.frame.origin_offset};
  for (std::size_t other = 0; other < radar; ++other) {
    if (tracks[other] == nullptr || !same_recording(*tracks[other], *tracks[radar])) continue;
    return ScanIssue{ScanCode::same_as_other, radar, 0, other};
  }
  return std::nullopt;
}

// What was corrected in a radar's scans, or is odd about them. Of each kind the first drive's
// stays.
void add_remarks(const Track& track, std::size_t radar, const Checks& checks,
                 std::vector<ScanIssue>& remarks) {
  const auto add = [&](ScanCode code, double amount) {
    if (amount != 0 && std::ranges::count(remarks, code, &ScanIssue::code) == 0) {
      remarks.push_back({code, radar, amount});
    }
  };
  const TrackStatistics& seen = track.statistics;
  const auto per = [](std::size_t count, std::size_t all) {
    return static_cast<double>(count) / static_cast<double>(std::max<std::size_t>(all, 1));
  };
  constexpr double kFewestOwnReturns = 0.5;  // per scan; fewer may be chance
  const double own_returns = per(seen.body_detections, seen.scans);
  add(ScanCode::cluster_list, std::ranges::any_of(track.velocities, &EgoVelocity::tracked) ? 1 : 0);
  add(ScanCode::view_off_axis, checks.frame.view_off_axis.value_or(0));
  add(ScanCode::bunched_stamps, seen.stamp_scatter);
  add(ScanCode::unwrapped, seen.doppler_limit);
  add(ScanCode::own_body, own_returns < kFewestOwnReturns ? 0 : own_returns);
  add(ScanCode::accumulated, per(seen.repeated_detections, seen.detections));
}

// Radars that scan alike must be told one rate, or their stamps would drift apart.
void share_rates(std::vector<Omission>& omissions) {
  constexpr double kSameRate = 0.03;
  std::vector<ScanIssue*> issues;
  std::vector<double> rates;
  for (Omission& omission : omissions) {
    ScanIssue* issue = std::get_if<ScanIssue>(&omission.reason);
    if (issue == nullptr || issue->code != ScanCode::wrong_rate) continue;
    issues.push_back(issue);
    rates.push_back(std::abs(issue->amount));
  }
  const double usual = median(rates);
  for (ScanIssue* issue : issues) {
    if (std::abs(std::abs(issue->amount) / usual - 1) < kSameRate) {
      issue->amount = std::copysign(usual, issue->amount);
    }
  }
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
    std::vector<ScanIssue> remarks;
    for (std::size_t d = 0; d < setup.drives.size() && !fault; ++d) {
      if (setup.drives[d].tracks[radar] == nullptr) continue;
      const Checks& checks = all[d * count + radar];
      std::optional<double>& elevation = screening.travel_elevation[radar];
      if (checks.elevation && !elevation) elevation = checks.elevation->value;
      if (checks.doppler.sign_confirmed) screening.sign_confirmed[radar] = true;
      add_remarks(*setup.drives[d].tracks[radar], radar, checks, remarks);
      fault = fault_of(setup, d, radar, checks);
      if (!repeats_earlier_drive(setup.drives, d, radar)) continue;
      omissions.push_back({Sensor::radar(radar), ScanIssue{ScanCode::repeated_drive, radar}, d});
    }
    if (!fault && !has_signal(setup.drives, Channel::radar(radar)))
      fault = {ScanCode::blind, radar};
    if (fault) {
      omissions.push_back({Sensor::radar(radar), *fault});
      continue;
    }
    screening.tracked[radar] =
        std::ranges::count(remarks, ScanCode::cluster_list, &ScanIssue::code) > 0;
    screening.notes.remarks.insert(screening.notes.remarks.end(), remarks.begin(), remarks.end());
  }
  share_rates(omissions);
  return screening;
}

}  // namespace radarcal
