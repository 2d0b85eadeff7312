#include "write/report/headline.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "explain/check.hpp"
#include "support/text.hpp"
#include "write/output/sensor_frame.hpp"
#include "write/report/tables.hpp"

namespace radarcal::io::report {
namespace {

using Radar = RadarCalibration;
using Words = std::vector<std::string>;

/// "a, b or c".
std::string either(const Words& words) {
  if (words.size() == 1) return words.front();
  return fmt::format("{} or {}", fmt::join(words.begin(), words.end() - 1, ", "), words.back());
}

/// The radars that lack `field`, in words; empty for none.
std::string lacking(const Calibration& calibration, Quantity Radar::*field, bool is_angle) {
  Words names;
  std::size_t asked = 0;
  for (const Radar& radar : calibration.radars) {
    if (calibration.frame == Frame::reference && radar.name == calibration.reference) continue;
    ++asked;
    if (!(radar.*field) && !(is_angle && radar.rotation)) names.push_back(in_quotes(radar.name));
  }
  return names.empty() ? "" : names.size() == asked && asked > 1 ? "any radar" : either(names);
}

/// Empty if they determine every number of the table of mounts.
std::string what_is_undetermined(const Calibration& calibration) {
  std::vector<std::pair<std::string, Words>> numbers_by_radars;
  const auto add = [&](const char* number, Quantity Radar::*field, bool is_angle, bool is_asked) {
    const std::string radars = lacking(calibration, field, is_angle);
    if (radars.empty() || !is_asked) return;
    auto group =
        std::ranges::find(numbers_by_radars, radars, &std::pair<std::string, Words>::first);
    if (group == numbers_by_radars.end()) group = numbers_by_radars.insert(group, {radars, {}});
    group->second.emplace_back(number);
  };
  const bool in_space = is_in_space(calibration.radars);
  add("roll", &Radar::roll, true, in_space);
  add("pitch", &Radar::pitch, true, in_space);
  add("yaw", &Radar::yaw, true, true);
  add("x", &Radar::x, false, true);
  add("y", &Radar::y, false, true);
  add("z", &Radar::z, false, in_space);
  std::string text;
  for (const auto& [radars, numbers] : numbers_by_radars) {
    text += text.empty() ? "The data do not determine" : ", nor";
    text += fmt::format(" the {} of {}", either(numbers), radars);
  }
  return text.empty() ? text : text + ".";
}

/// Each kind of quantity's widest interval.
std::string precision_of(const Calibration& calibration) {
  double rotation = 0;
  double yaw = 0;
  double tilt = 0;
  double position = 0;
  double time = 0;
  for (const Radar& radar : calibration.radars) {
    if (radar.rotation && !radar.yaw)
      rotation = std::max(rotation, std::ranges::max(radar.rotation->half_widths));
    yaw = std::max(yaw, margin_of(radar.yaw));
    tilt = std::max({tilt, margin_of(radar.roll), margin_of(radar.pitch)});
    position = std::max({position, margin_of(radar.x), margin_of(radar.y), margin_of(radar.z)});
    time = std::max(time, margin_of(radar.time_offset));
  }
  if (is_sensor_frame(calibration.frame) && !calibration.drives.empty())
    time = std::max(time, margin_of(time_offset_of(calibration.frame, calibration.drives[0])));
  Words parts;
  const auto add = [&](double width, const Unit& unit, const char* name) {
    if (width > 0)
      parts.push_back(fmt::format("±{}{} in {}", rounded_up(width, unit), unit.symbol, name));
  };
  add(rotation > 0 ? std::max({rotation, yaw, tilt}) : 0, kDegrees, "rotation");
  add(rotation > 0 ? 0 : yaw, kDegrees, "yaw");
  add(rotation > 0 ? 0 : tilt, kDegrees, "tilt");
  add(position, kMetres, "position");
  add(time, kSeconds, "time");
  return parts.empty() ? "" : "The widest intervals are " + radarcal::listed(parts) + ".";
}

/// Empty if every nominal number lies within its interval.
std::string departure_of(const NominalRig& nominal) {
  Words names;
  double angle = 0;
  double length = 0;
  for (const RadarCheck& one : nominal.differences) {
    const auto outside = [](std::initializer_list<Quantity> differences) {
      double largest = 0;
      for (const Quantity& difference : differences) {
        if (difference && difference->low * difference->high > 0)
          largest = std::max(largest, std::abs(difference->value));
      }
      return largest;
    };
    const double turn = outside({one.roll_change, one.pitch_change, one.yaw_change});
    const double shift = outside({one.x_change, one.y_change, one.z_change});
    if (turn + shift > 0) names.push_back(in_quotes(one.name));
    angle = std::max(angle, turn);
    length = std::max(length, shift);
  }
  if (names.empty()) return {};
  Words sizes;
  if (angle > 0) sizes.push_back(fixed(degrees(angle), 2) + "°");
  if (length > 0) sizes.push_back(fixed(length, 3) + " m");
  return fmt::format(
      "The nominal mount{} of {} {} outside the intervals, up to {} from the result.",
      names.size() > 1 ? "s" : "", radarcal::listed(names), names.size() > 1 ? "lie" : "lies",
      radarcal::listed(sizes));
}

}  // namespace

Headline headline_of(const Calibration& calibration, const NominalRig& nominal) {
  if (calibration.status == Status::ambiguous) return {"More than one answer fits the data."};
  const std::string undetermined = what_is_undetermined(calibration);
  if (calibration.status != Status::ok)
    return {undetermined.empty() ? "The data do not determine the whole answer." : undetermined};
  const std::size_t count = calibration.radars.size();
  Headline headline{
      fmt::format("Calibrated {} radar{}{}.", count, count == 1 ? "" : "s",
                  is_sensor_frame(calibration.frame)
                      ? std::string(" against the ") + noun_of(calibration.frame, "trajectory")
                      : ""),
      {precision_of(calibration), undetermined, departure_of(nominal)}};
  std::erase(headline.details, "");
  return headline;
}

Headline headline_of(const Check& check) {
  Words names;
  for (const RadarCheck& radar : check.radars) {
    if (radar.verdict == check.verdict) names.push_back(in_quotes(radar.name));
  }
  if (rig_decides(check, check.verdict)) names.emplace_back("the whole rig");
  const std::string who = names.empty() ? "a radar" : radarcal::listed(names);
  const char* has = names.size() > 1 ? "have" : "has";
  switch (check.verdict) {
    case Verdict::holds:
      return {"The calibration holds for every radar.",
              std::ranges::all_of(check.radars, &RadarCheck::position_tested)
                  ? Words()
                  : Words{"That rests on the angles: not every position was tested."}};
    case Verdict::moved:
      return {fmt::format("The calibration no longer holds: {} {} moved.", who, has)};
    case Verdict::missing:
      return {fmt::format("The calibration is not confirmed: the new data lack {}.", who)};
    case Verdict::unknown:
      break;
  }
  return {fmt::format("The calibration is not confirmed: the data cannot tell whether {} {} moved.",
                      who, has)};
}

}  // namespace radarcal::io::report
