#include "pipeline/prepare/convention_trials.hpp"

#include <algorithm>
#include <cmath>

#include "assess/against_aid.hpp"
#include "support/angles.hpp"
#include "support/parallel.hpp"

namespace radarcal {
namespace {

constexpr double kAlikeMisses = 2;  // the ratio of mean squared misses that proves nothing

AidMotion motion_under(const AidConvention& convention, const Setup& setup, DriveSignals signals,
                       std::size_t d) {
  const Drive& given = setup.recording.drives[d];
  Drive drive;
  if (convention.aid == kImu) drive.imu = given.imu;
  if (convention.aid == kPoses) drive.poses = given.poses;
  convention.undo(drive);
  signals.aiding.clear();
  return aid_motion(with_aids(std::move(signals), drive, setup.most_stretches()), convention.aid);
}

}  // namespace

std::vector<const AidConvention*> conventions_that_fit(const Setup& setup,
                                                       const DriveSignals& drive, std::size_t d,
                                                       Sensor aid) {
  const Series& radar = with_most_samples(drive.velocities);
  const std::span<const AidConvention> all = aid_conventions();
  std::vector<double> unexplained(all.size(), 1);
  parallel_for(all.size(), drive.threads, [&](std::size_t k) {
    if (all[k].aid != aid || !all[k].shows_in_motion) return;
    const AidMotion motion = motion_under(all[k], setup, drive, d);
    const std::optional<double> offset = find_aid_offset(radar, motion);
    if (const auto match = offset ? match_to_aid(radar, motion, *offset) : std::nullopt)
      unexplained[k] = match->best.miss / match->variation;
  });
  const double limit = std::min(kUnexplainedByAid, kAlikeMisses * std::ranges::min(unexplained));
  std::vector<const AidConvention*> fitting;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (unexplained[k] <= limit) fitting.push_back(&all[k]);
  }
  return fitting;
}

std::optional<FitIssue> quarter_turn_issue(const Setup& setup, const DriveSignals& drive,
                                           const HandEyeGuesses& guesses, std::size_t d) {
  const HandEyeGuess* best = best_guess_in(guesses, kPoses, d);
  if (best == nullptr) return std::nullopt;
  const HandEyeGuess& guess = *best;
  Vector3 travel = Vector3::Zero();
  for (const Sample& sample : drive.of(velocity_of(kPoses)).samples()) travel += sample.value;
  if (!(std::abs(travel.y()) > std::cos(radians(10)) * travel.norm())) return std::nullopt;
  const AidConvention& convention = *std::ranges::find(
      aid_conventions(), travel.y() > 0 ? "heading-from-north" : "heading-from-east",
      &AidConvention::name);
  const std::optional<AidMatch> match =
      match_to_aid(drive.velocities[guess.radar],
                   motion_under(convention, setup, drive, guess.drive), guess.match.offset);
  const double ratio = match ? match->best.miss / guess.match.best.miss : HUGE_VAL;
  if (ratio > kAlikeMisses) return std::nullopt;
  return FitIssue{
      .code = kAlikeMisses * ratio < 1 ? FitCode::aid_unrelated : FitCode::poses_travel_sideways,
      .drive = guess.drive,
      .aid = kPoses,
      .conventions = {&convention}};
}

}  // namespace radarcal
