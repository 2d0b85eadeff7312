#include "check/systematic_errors.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "assess/posterior.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// The squared half-width that systematic errors add to a yaw; empty without a covariance.
std::optional<double> systematic_part(const Calibration& calibration,
                                      const RadarCalibration& radar) {
  const Posterior& posterior = calibration.posterior;
  const auto mount = std::ranges::find(posterior.mounts, radar.name, &Mount::name);
  if (mount == posterior.mounts.end()) return std::nullopt;
  const auto row = static_cast<std::size_t>(6 * (mount - posterior.mounts.begin()) + 5);
  const std::size_t entry = row * (6 * posterior.mounts.size() + 1);
  const double share = 1 - posterior.random[entry] / posterior.total[entry];
  return share > 0 ? share * square(half_width(*radar.yaw)) : 0;
}

// Takes the smaller of the two systematic parts out of each yaw's intervals, or both.
std::pair<Calibration, Calibration> narrowed(Calibration stored, Calibration fresh, bool both) {
  const auto narrow = [](Quantity& yaw, double part) {
    yaw = around(yaw->value, std::sqrt(std::max(square(half_width(*yaw)) - part, 0.0)));
  };
  for (RadarCalibration& now : fresh.radars) {
    const auto before = std::ranges::find(stored.radars, now.name, &RadarCalibration::name);
    if (before == stored.radars.end() || !before->yaw || !now.yaw) continue;
    const double of_fresh = systematic_part(fresh, now).value_or(0);
    // A result without a covariance is taken to have the new drive's errors, and at least its
    // noise.
    const double of_stored = systematic_part(stored, *before)
                                 .value_or(std::clamp(square(half_width(*before->yaw)) -
                                                          square(half_width(*now.yaw)) + of_fresh,
                                                      0.0, of_fresh));
    if (both || of_stored <= of_fresh) narrow(before->yaw, of_stored);
    if (both || of_stored > of_fresh) narrow(now.yaw, of_fresh);
  }
  return {std::move(stored), std::move(fresh)};
}

void take_verdict(std::size_t index, const Comparison& from, Comparison& into) {
  RadarCheck& radar = into.radars[index];
  radar.verdict = from.radars[index].verdict;
  const auto is_its = [&](const CheckIssue& issue) {
    return issue.radar == radar.name && issue.code != CheckCode::reference_may_have_moved;
  };
  std::erase_if(into.issues, is_its);
  std::ranges::copy_if(from.issues, std::back_inserter(into.issues), is_its);
}

}  // namespace

Comparison compare_posteriors(const Calibration& stored, const Calibration& fresh,
                              const Tolerance& tolerance, Margin margin) {
  const auto compare_with = [&](bool noise_alone, Margin chosen) {
    const auto [before, now] = narrowed(stored, fresh, noise_alone);
    return compare_calibrations(before, now, tolerance, chosen);
  };
  Comparison comparison = compare_with(false, Margin::one_check);
  const Comparison by_noise = compare_with(true, margin);
  for (std::size_t i = 0; i < comparison.radars.size(); ++i) {
    const RadarCheck& radar = comparison.radars[i];
    // An alarm must also be beyond the wider margin, which is for noise alone.
    const bool may_be_no_alarm = radar.verdict == Verdict::moved && margin == Margin::alarm;
    const bool may_hold =
        radar.verdict == Verdict::unknown && radar.yaw_change &&
        (margin == Margin::alarm || half_width(*radar.yaw_change) > tolerance.yaw) &&
        by_noise.radars[i].verdict != Verdict::moved;
    if (may_be_no_alarm || may_hold) take_verdict(i, by_noise, comparison);
  }
  return comparison;
}

std::optional<RadarCheck> compare_rig_posteriors(const Calibration& stored,
                                                 const Calibration& fresh,
                                                 const Tolerance& tolerance) {
  if (stored.frame == Frame::reference) return std::nullopt;
  const auto compare_with = [&](bool noise_alone) {
    const auto [before, now] = narrowed(stored, fresh, noise_alone);
    return compare_rigs(before, now, tolerance);
  };
  RadarCheck rig = compare_with(false);
  if (rig.verdict == Verdict::unknown && compare_with(true).verdict == Verdict::holds)
    rig.verdict = Verdict::holds;
  return rig;
}

}  // namespace radarcal
