#include "pipeline/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "assess/uncertainty.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// One radar in both calibrations.
struct Twin {
  RadarCheck* check = nullptr;
  const RadarCalibration* stored = nullptr;
  const RadarCalibration* fresh = nullptr;
  double turned = 0;
};

using Field = Quantity RadarCalibration::*;
using Side = const RadarCalibration* Twin::*;

double value_of(const Twin& twin, Side side, Field field) {
  return (twin.*side->*field).value_or(Estimate{}).value;
}

Vector2 position_of(const Twin& twin, Side side) {
  return {value_of(twin, side, &RadarCalibration::x), value_of(twin, side, &RadarCalibration::y)};
}

// A reference's own interval is zero by definition. Against the rig it is like the others'.
double doubt_of(const std::vector<Twin>& twins, const Twin& twin, Field field) {
  double variance = 0;
  for (const Side side : {&Twin::stored, &Twin::fresh}) {
    const auto width = [&](const Twin& one) {
      return half_width((one.*side->*field).value_or(Estimate{}));
    };
    std::vector<double> others;
    for (const Twin& other : twins) {
      if (&other != &twin) others.push_back(width(other));
    }
    variance += square(width(twin) > 0 ? width(twin) : median(std::move(others)));
  }
  return std::sqrt(variance);
}

// With three or more, the median radar stands for the rig. Of two, the reference does.
double common_part(std::vector<double> values, std::size_t reference) {
  return values.size() > 2 ? median(std::move(values)) : values[reference];
}

std::size_t reference_among(const std::vector<Twin>& twins, const Calibration& fresh) {
  const auto found =
      std::ranges::find(twins, fresh.reference, [](const Twin& twin) { return twin.check->name; });
  return found == twins.end() ? 0 : static_cast<std::size_t>(found - twins.begin());
}

Verdict judge_yaw(const Estimate& change, double tolerance) {
  const double size = std::abs(change.value);
  const double doubt = half_width(change);
  if (size > tolerance && size > 1.4 * doubt) return Verdict::moved;
  return size <= tolerance && doubt <= tolerance ? Verdict::holds : Verdict::unknown;
}

void compare_positions(std::vector<Twin> twins, const Calibration& fresh, double rig_turn,
                       double tolerance) {
  std::erase_if(twins, [](const Twin& twin) {
    return !twin.stored->x || !twin.stored->y || !twin.fresh->x || !twin.fresh->y;
  });
  if (twins.size() < 2) return;
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Twin& twin : twins) {
    const Vector2 shift =
        rotated(position_of(twin, &Twin::fresh), -rig_turn) - position_of(twin, &Twin::stored);
    xs.push_back(shift.x());
    ys.push_back(shift.y());
  }
  const std::size_t reference = reference_among(twins, fresh);
  const Vector2 common(common_part(xs, reference), common_part(ys, reference));
  for (std::size_t i = 0; i < twins.size(); ++i) {
    // The two frames may be turned against each other, so the wider doubt stands for both axes.
    const double doubt = std::max(doubt_of(twins, twins[i], &RadarCalibration::x),
                                  doubt_of(twins, twins[i], &RadarCalibration::y));
    const Vector2 change = Vector2(xs[i], ys[i]) - common;
    twins[i].check->x_change = around(change.x(), doubt);
    twins[i].check->y_change = around(change.y(), doubt);
    if (change.norm() > std::max(tolerance + doubt / 2, 2 * doubt))
      twins[i].check->verdict = Verdict::moved;
  }
}

}  // namespace

std::vector<RadarCheck> compare_calibrations(const Calibration& stored, const Calibration& fresh,
                                             const Tolerance& tolerance) {
  std::vector<RadarCheck> checks(stored.radars.size());
  std::vector<Twin> twins;
  for (std::size_t i = 0; i < checks.size(); ++i) {
    const RadarCalibration& before = stored.radars[i];
    checks[i].name = before.name;
    const auto now = std::ranges::find(fresh.radars, before.name, &RadarCalibration::name);
    if (now == fresh.radars.end()) continue;
    const Quantity& old_yaw = before.yaw;
    const Quantity& new_yaw = now->yaw;
    if (old_yaw && new_yaw)
      twins.push_back({&checks[i], &before, &*now, new_yaw->value - old_yaw->value});
  }
  const bool absolute =
      stored.frame == Frame::vehicle && fresh.frame == Frame::vehicle && twins.size() <= 2;
  if (twins.size() < (absolute ? 1U : 2U)) return checks;

  const double first = twins.front().turned;
  std::vector<double> turns;
  turns.reserve(twins.size());
  for (const Twin& twin : twins) turns.push_back(first + wrap_angle(twin.turned - first));
  const double rig_turn = absolute ? 0 : common_part(turns, reference_among(twins, fresh));
  for (const Twin& twin : twins) {
    const Estimate change =
        around(wrap_angle(twin.turned - rig_turn), doubt_of(twins, twin, &RadarCalibration::yaw));
    twin.check->yaw_change = change;
    twin.check->verdict = judge_yaw(change, tolerance.yaw);
  }
  compare_positions(twins, fresh, rig_turn, tolerance.position);
  return checks;
}

}  // namespace radarcal
