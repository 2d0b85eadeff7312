// The parts of the report that are words and numbers.
#include <algorithm>
#include <cmath>

#include "explain/check.hpp"
#include "support/text.hpp"
#include "write/output/names.hpp"
#include "write/output/sensor_frame.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using Field = Quantity RadarCalibration::*;

Html verdict(std::string_view mood, std::string_view word, std::string_view sentence) {
  return html("<header class='{}'>\n<p id='status'>{}</p>\n<h1>{}</h1>\n</header>\n", mood, word,
              sentence);
}

/// The radars that lack `field`, in words; empty for none.
std::string lacking(const Calibration& calibration, Field field) {
  std::vector<std::string> names;
  std::size_t asked = 0;
  for (const RadarCalibration& radar : calibration.radars) {
    const bool by_definition =
        calibration.frame == Frame::reference || field == &RadarCalibration::axis;
    if (by_definition && radar.name == calibration.reference) continue;
    ++asked;
    if (!(radar.*field)) names.push_back(in_quotes(radar.name));
  }
  return names.size() == asked && asked > 1 ? "any radar" : listed(names);
}

std::string lacking_position(const Calibration& calibration) {
  const std::string without_x = lacking(calibration, &RadarCalibration::x);
  const std::string without_y = lacking(calibration, &RadarCalibration::y);
  if (without_x == without_y) return without_x.empty() ? "" : "the position of " + without_x;
  if (without_x.empty()) return "the y of " + without_y;
  return "the x of " + without_x + (without_y.empty() ? "" : " or the y of " + without_y);
}

/// "±0.12°": the widest interval of these fields.
std::string widest(const Calibration& calibration, std::initializer_list<Field> fields,
                   const Unit& unit) {
  double reach = 0;
  for (const RadarCalibration& radar : calibration.radars) {
    for (const Field field : fields) {
      const Estimate estimate = (radar.*field).value_or(Estimate{});
      reach = std::max({reach, estimate.high - estimate.value, estimate.value - estimate.low});
    }
  }
  const double steps = std::pow(10, unit.decimals);
  return "±" + fixed(std::ceil(reach * unit.per_si * steps - 1e-6) / steps, unit.decimals) +
         unit.symbol;
}

/// Euler angles may be singular in a sensor's frame, and any one coordinate may be its height.
std::string success_against_sensor(const Calibration& calibration) {
  using Radar = RadarCalibration;
  double reach = 0;
  for (const Radar& radar : calibration.radars) {
    const Estimate yaw = radar.yaw.value_or(Estimate{});
    reach = std::max(reach, radar.rotation ? std::ranges::max(radar.rotation->half_widths)
                                           : (yaw.high - yaw.low) / 2);
  }
  const std::size_t count = calibration.radars.size();
  return fmt::format("{} radar{} calibrated against the {}, to ±{}° in angle and {} in position.",
                     count, count == 1 ? " is" : "s are", noun_of(calibration.frame, "poses"),
                     fixed(std::ceil(reach * kDegrees.per_si * 100) / 100, 2),
                     widest(calibration, {&Radar::x, &Radar::y, &Radar::z}, kMetres));
}

std::string success(const Calibration& calibration) {
  if (is_of_a_sensor(calibration)) return success_against_sensor(calibration);
  using Radar = RadarCalibration;
  const std::size_t count = calibration.radars.size();
  const std::string start =
      fmt::format("{} radar{} calibrated, to {} in yaw", count, count == 1 ? " is" : "s are",
                  widest(calibration, {&Radar::yaw}, kDegrees));
  const std::string without_position = lacking_position(calibration);
  if (without_position.empty()) {
    return start + " and " + widest(calibration, {&Radar::x, &Radar::y}, kMetres) + " in position.";
  }
  const bool has_axes = count > 1 && lacking(calibration, &Radar::axis).empty();
  return start +
         (has_axes ? " and " + widest(calibration, {&Radar::axis}, kDegrees) + " in axis" : "") +
         ", but the data do not determine " + without_position + ".";
}

std::string failure(const Calibration& calibration) {
  const std::string start = "The data do not determine ";
  if (is_of_a_sensor(calibration))
    return start + "every mount in " + frame_in_words(calibration) + ".";
  const std::string without_yaw = lacking(calibration, &RadarCalibration::yaw);
  if (!without_yaw.empty()) return start + "the yaw of " + without_yaw + ".";
  const std::string without_position = lacking_position(calibration);
  if (without_position.empty()) return start + "the whole answer.";
  return "The data determine every yaw, but not " + without_position + ".";
}

Html verdict(const Calibration& calibration) {
  if (calibration.status == Status::ok) return verdict("good", "ok", success(calibration));
  return verdict("open", name_of(calibration.status),
                 calibration.status == Status::ambiguous ? "More than one answer fits the data."
                                                         : failure(calibration));
}

Html verdict(const Check& check) {
  std::vector<std::string> names;
  for (const RadarCheck& radar : check.radars) {
    if (radar.verdict == check.verdict) names.push_back(in_quotes(radar.name));
  }
  if (rig_decides(check, check.verdict)) names.emplace_back("the whole rig");
  const std::string word = name_of(check.verdict);
  const bool one = names.size() == 1;
  switch (check.verdict) {
    case Verdict::holds:
      return verdict("good", word,
                     std::ranges::all_of(check.radars, &RadarCheck::position_tested)
                         ? "The calibration holds for every radar."
                         : "The angles hold for every radar; not every position was tested.");
    case Verdict::moved:
      return verdict("bad", word,
                     fmt::format("The calibration no longer holds: {} {} moved.", listed(names),
                                 one ? "has" : "have"));
    case Verdict::missing:
      return verdict("open", word, "This drive has no data from " + listed(names) + ".");
    case Verdict::unknown:
      break;
  }
  return verdict(
      "open", word,
      fmt::format("This drive cannot tell whether {} {} moved.",
                  names.empty() ? "a radar" : listed(names), names.size() > 1 ? "have" : "has"));
}

Html remarks(const std::vector<std::string>& advice, const std::vector<Finding>& findings) {
  std::vector<std::string> sentences;
  for (const Finding& finding : findings) {
    if (std::ranges::count(advice, finding.message) > 0) continue;
    const bool names_radar = finding.message.find(finding.radar) != std::string::npos;
    sentences.push_back((names_radar ? "" : finding.radar + ": ") + finding.message);
  }
  return bullets("What to do next", advice) + bullets("Findings", sentences);
}

}  // namespace

Html overview(const Calibration& calibration, const Palette& palette) {
  std::vector<std::string> advice = calibration.advice;
  if (advice.empty() && calibration.status == Status::ok) {
    advice.emplace_back(
        "Confirm the result on another drive with radarcal check, and put it to use with radarcal "
        "export.");
  }
  return verdict(calibration) + mounts_tables(calibration, palette) +
         remarks(advice, calibration.findings);
}

Html overview(const Check& check, const Palette& palette) {
  std::vector<std::string> advice = check.advice;
  if (advice.empty() && check.verdict == Verdict::holds) {
    advice.emplace_back("Keep the stored calibration.");
  }
  return verdict(check) + changes_table(check, palette) +
         remarks(advice, check.calibration.findings);
}

Html mounts_section(const Calibration& calibration, const Palette& palette) {
  return section("fresh", "What this drive gives by itself", mounts_tables(calibration, palette));
}

Html alternatives_section(const Calibration& calibration, const Palette& palette) {
  Html content;
  for (std::size_t i = 0; i < calibration.alternatives.size(); ++i) {
    const Alternative& alternative = calibration.alternatives[i];
    content += html("<h3>Alternative {}</h3>\n<p>{}</p>\n", i + 1, alternative.reason);
    content += mounts_table(fmt::format("alternative-{}", i + 1), alternative.radars,
                            calibration.reference, palette);
  }
  if (content.empty()) return {};
  return section("alternatives",
                 calibration.status == Status::ambiguous ? "The answers that fit the data"
                                                         : "Answers that were not chosen",
                 content + note("In the frame of " + in_quotes(calibration.reference) + "."));
}

Html assumptions_section(const Calibration& calibration) {
  Html items;
  for (const std::string& assumption : calibration.assumptions) {
    items += html("<li>{}</li>\n", assumption);
  }
  return section("assumptions", "What the answer rests on",
                 items.empty() ? items : html("<ul>\n{}</ul>\n", items));
}

}  // namespace radarcal::io::report
