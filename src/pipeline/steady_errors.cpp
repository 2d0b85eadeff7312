#include "pipeline/steady_errors.hpp"

#include <algorithm>
#include <cmath>

#include "assess/uncertainty.hpp"
#include "pipeline/reframe.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

struct StoredAndFresh {
  Calibration stored;
  Calibration fresh;
};

CheckOptions without_errors_of_direction(CheckOptions options) {
  const auto clear = [](ErrorPriors& priors) {
    priors.azimuth_scale = priors.azimuth_curve = priors.tilt = 0;
  };
  clear(options.priors.all);
  for (auto& own : options.priors.radars) clear(own.second);
  options.diagnostics = options.refine = false;
  return options;
}

CheckOptions without_any_errors(CheckOptions options) {
  options.priors = {.all = {0, 0, 0, 0, 0, 0, 0, 0}, .gyro_scale = 0};
  options.diagnostics = options.refine = false;
  return options;
}

/// Takes out of both yaws' intervals what those of `fresh` have beyond those of `plain`.
StoredAndFresh narrowed_to(const Calibration& plain, StoredAndFresh both) {
  if (plain.reference != both.fresh.reference || plain.frame != both.fresh.frame) return both;
  for (std::size_t i = 0; i < both.fresh.radars.size(); ++i) {
    const Quantity& narrow = plain.radars[i].yaw;
    Quantity& now = both.fresh.radars[i].yaw;
    if (!narrow || !now || half_width(*narrow) >= half_width(*now)) continue;
    const double rest = half_width(*narrow);
    const double steady = square(half_width(*now)) - square(rest);
    now = around(now->value, rest);
    const auto twin =
        std::ranges::find(both.stored.radars, plain.radars[i].name, &RadarCalibration::name);
    if (twin == both.stored.radars.end()) continue;
    if (Quantity& before = twin->yaw; before && half_width(*before) > rest) {
      before = around(before->value,
                      std::sqrt(std::max(square(half_width(*before)) - steady, square(rest))));
    }
  }
  return both;
}

void take_verdict(std::size_t index, const Comparison& from, Comparison& into) {
  RadarCheck& radar = into.radars[index];
  radar.verdict = from.radars[index].verdict;
  std::erase_if(into.issues, [&](const CheckIssue& issue) {
    return issue.radar == radar.name && issue.code != CheckCode::reference_may_have_moved;
  });
  for (const CheckIssue& issue : from.issues) {
    if (issue.radar == radar.name && issue.code != CheckCode::reference_may_have_moved)
      into.issues.push_back(issue);
  }
}

}  // namespace

Comparison compare_with_own_errors(
    const Calibration& stored, const Calibration& fresh, const CheckOptions& options, Margin margin,
    bool has_targets, const std::function<Calibration(const CheckOptions&)>& calibrate_with) {
  StoredAndFresh both{stored, fresh};
  const auto is_corrected = [](const RadarCalibration& one) {
    return one.errors.azimuth_scale.has_value();
  };
  // Without scans, errors of azimuth and tilt stay in a yaw, and alike on every drive.
  if (!fresh.radars.empty() && !has_targets && !is_drawing(stored) &&
      std::ranges::none_of(stored.radars, is_corrected)) {
    both = narrowed_to(calibrate_with(without_errors_of_direction(options)), both);
  }
  Comparison comparison = compare_calibrations(both.stored, both.fresh, options.tolerance);
  const auto is_open = [&](const RadarCheck& radar) {
    if (radar.verdict == Verdict::moved) return margin == Margin::alarm;
    return radar.verdict == Verdict::unknown && radar.yaw_change &&
           (margin == Margin::alarm || half_width(*radar.yaw_change) > options.tolerance.yaw);
  };
  if (std::ranges::none_of(comparison.radars, is_open)) return comparison;

  both = narrowed_to(calibrate_with(without_any_errors(options)), {stored, fresh});
  const Comparison by_noise =
      compare_calibrations(both.stored, both.fresh, options.tolerance, margin);
  for (std::size_t i = 0; i < comparison.radars.size(); ++i) {
    if (!is_open(comparison.radars[i])) continue;
    // An alarm must also be beyond the wider margin, which is for noise alone.
    if (comparison.radars[i].verdict == Verdict::moved ||
        by_noise.radars[i].verdict != Verdict::moved) {
      take_verdict(i, by_noise, comparison);
    }
  }
  return comparison;
}

}  // namespace radarcal
