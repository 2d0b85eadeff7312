#include <fmt/core.h>

#include <algorithm>

#include <cmath>
#include <map>
#include <utility>

#include "read/csv/units.hpp"
#include "read/input/text.hpp"
#include "read/input/time_units.hpp"
#include "support/statistics.hpp"

namespace radarcal::io::csv {
namespace {

/// The first radar's stamps in the sample, as they are written.
struct Stamps {
  std::size_t rows = 0;
  std::vector<double> distinct;  ///< ascending; one per frame where frames tell scans apart
  bool in_order = true;
  double spread = 0;  ///< from a frame's first stamp to its last, typically

  bool has_one_per_row() const { return rows < 3 * distinct.size(); }

  /// Zero if there are too few to tell.
  double step() const {
    if (distinct.size() < 3) return 0;
    std::vector<double> steps;
    for (std::size_t i = 1; i < distinct.size(); ++i)
      steps.push_back(distinct[i] - distinct[i - 1]);
    // A sample of shuffled rows misses most scans, so only its smallest steps are true ones.
    return quantile(steps, in_order ? 0.5 : 0.05);
  }

  bool count_frames() const {
    return step() == 1 && std::all_of(distinct.begin(), distinct.end(),
                                      [](double stamp) { return stamp == std::floor(stamp); });
  }
};

Stamps sampled_stamps(const Table& table, const Layout& layout, const Field& stamp, bool by_frame) {
  Stamps stamps;
  std::map<double, std::pair<double, double>> spans;
  double previous = -HUGE_VAL;
  for (const Cells& row : table.sample) {
    if (layout.sensor && row[layout.sensor->index] != table.sample[0][layout.sensor->index])
      continue;
    const double time = parse_stamp(row[stamp.index], table.decimal_mark, 0).value_or(NAN);
    const double scan =
        by_frame && layout.frame
            ? parse_number(row[layout.frame->index], table.decimal_mark).value_or(NAN)
            : time;
    if (!std::isfinite(time) || !std::isfinite(scan)) continue;
    ++stamps.rows;
    const auto [span, is_new] = spans.try_emplace(scan, time, time);
    span->second = {std::min(span->second.first, time), std::max(span->second.second, time)};
    if (is_new) {
      stamps.distinct.push_back(time);
      stamps.in_order = stamps.in_order && time >= previous;
      previous = time;
    }
  }
  std::sort(stamps.distinct.begin(), stamps.distinct.end());
  std::vector<double> spreads;
  spreads.reserve(spans.size());
  for (const auto& [scan, span] : spans) spreads.push_back(span.second - span.first);
  stamps.spread = median(spreads);
  return stamps;
}

bool holds_detections(const Layout& layout) {
  return layout.kind == Kind::polar || layout.kind == Kind::cartesian;
}

/// Frames matter only where the detections of one scan have stamps of their own. A "frame" may
/// also be a constant label, or a key frame that spans several scans.
bool frames_group_stamps(const Table& table, const Layout& layout, const Field& stamp) {
  const Stamps frames = sampled_stamps(table, layout, stamp, true);
  const Stamps stamps = sampled_stamps(table, layout, stamp, false);
  if (!holds_detections(layout) || frames.distinct.size() < 2) return false;
  // In a sample of shuffled rows, perhaps no frame comes twice.
  if (stamps.in_order && stamps.distinct.size() <= frames.distinct.size()) return false;
  return stamps.has_one_per_row() || 4 * frames.spread < frames.step();
}

/// Without frames, the step between detections' own stamps says nothing about the scans' rate.
bool lacks_scans(const Layout& layout, const Stamps& stamps) {
  constexpr std::size_t kFewRows = 100;
  return holds_detections(layout) && stamps.in_order && stamps.rows >= kFewRows &&
         10 * stamps.distinct.size() > 9 * stamps.rows;
}

/// A radar on a CAN bus sends each cycle's slots in one burst. Returns a step between stamps that
/// only the pauses exceed, if there are bursts.
std::optional<double> pause_between_bursts(const Stamps& stamps) {
  constexpr std::size_t kFewBursts = 3;
  constexpr std::size_t kLongestBurst = 256;  // rows
  const double pause = 10 * stamps.step();
  std::size_t bursts = 0;
  for (std::size_t i = 1; i < stamps.distinct.size(); ++i) {
    if (stamps.distinct[i] - stamps.distinct[i - 1] > pause) ++bursts;
  }
  const bool has_bursts = bursts >= kFewBursts && stamps.distinct.size() < kLongestBurst * bursts;
  return has_bursts ? std::optional(pause) : std::nullopt;
}

void infer_stamp_unit(const Table& table, const Stamps& stamps, bool step_is_period, Field& stamp,
                      Sink& sink) {
  constexpr double kImpossiblePeriod = 1e-4;
  constexpr double kDayOf2000 = 36526;
  constexpr double kDayOf2100 = 73051;
  const double step = stamps.step();
  // Xsens' SampleTimeFine counts 0.1 ms, except in the DOT, whose 120 Hz are 8333 of its us apart.
  static constexpr TimeUnit kXsensTicks{"0.1ms", 1e4};
  constexpr double kMostTicks = 5000;
  const bool counts_ticks =
      lower_case(stamp.name).find("fine") != std::string::npos && step >= 1 && step < kMostTicks;
  const TimeUnit* unit =
      counts_ticks ? &kXsensTicks : guess_time_unit(stamps.distinct.back(), step, step_is_period);
  const std::string name = printable(stamp.name);
  if (step > 0 && step < kImpossiblePeriod && stamps.distinct.back() > kDayOf2000 &&
      stamps.distinct.back() < kDayOf2100 && !stamps.has_one_per_row()) {
    throw InputError(fmt::format(
        "{}: scans are {:g} apart in '{}', too little for seconds; if these are days, as a "
        "spreadsheet counts them, convert them to seconds, and otherwise pass --unit t=s",
        table.where, step, name));
  }
  if (unit == nullptr) {
    throw InputError(fmt::format(
        "{}: the stamps in '{}' are {:g} apart, which leaves their unit open; pass --unit t=UNIT "
        "with one of {}",
        table.where, name, step, valid_units(Role::t)));
  }
  stamp.unit = unit->name;
  stamp.factor = 1 / unit->per_second;
  if (unit->per_second != 1) {
    sink.warn({"unit_inferred", "",
               fmt::format("{0}: '{1}' was read in {2}, as no other unit fits its values; "
                           "--unit t={2} confirms it.",
                           table.where, name, unit->name)});
  } else if (stamps.count_frames()) {
    sink.warn({"whole_second_stamps", "",
               fmt::format("{}: '{}' counts in ones and was read in seconds; if these are frame "
                           "numbers, pass --rate HZ.",
                           table.where, name)});
  }
}

/// A spreadsheet shows 1700000000.05 as 1.7E+09, and saves what it shows.
void refuse_rounded_stamps(const Table& table, const Stamps& stamps, const Field& stamp) {
  const std::string& first = table.sample.front()[stamp.index];
  if (stamps.distinct.size() == 1 && stamps.rows > 1 && first.find("E+") != std::string::npos) {
    throw InputError(fmt::format(
        "{}: every stamp in '{}' is {}, as a spreadsheet rounds them; export them with all digits",
        table.where, printable(stamp.name), printable(first)));
  }
}

/// Hardly any radar scans once a second, and a wrong rate would scale every position.
void refuse_frame_numbers(const Table& table, const Stamps& stamps, const Field& stamp) {
  constexpr std::size_t kFewScans = 8;
  if (stamps.distinct.size() < kFewScans || !stamps.count_frames()) return;
  throw InputError(
      fmt::format("{}: '{}' counts in ones; if these are frame numbers, pass --rate HZ, and if "
                  "they are stamps, --unit t=UNIT",
                  table.where, printable(stamp.name)));
}

}  // namespace

void settle_clock(const Table& table, const InputOptions& options, Layout& layout, Sink& sink) {
  if (table.file_stamps) {
    layout.rate = table.file_stamps->rate;
    if (table.file_stamps->unit_guessed) sink.warn(table.file_stamps->guess(table.where, ""));
    return;
  }
  if (layout.stamp && options.rate && !layout.stamp->unit_stated &&
      sampled_stamps(table, layout, *layout.stamp, false).count_frames()) {
    if (!layout.frame)
      layout.frame = Field{.index = layout.stamp->index, .name = layout.stamp->name};
    layout.stamp.reset();
  }
  if (!layout.stamp) {
    layout.rate = options.rate;
    if (!layout.frame || layout.rate) return;
    throw InputError(fmt::format(
        "{}: has frame numbers ('{}') but no stamps; pass --rate HZ, or --column t=NAME",
        table.where, printable(layout.frame->name)));
  }
  Field& stamp = *layout.stamp;
  if (options.rate) {
    sink.warn({"rate_unused", "",
               fmt::format("{}: has stamps ('{}'), so --rate was not used.", table.where,
                           printable(stamp.name))});
  }
  if (layout.frame && !frames_group_stamps(table, layout, stamp)) layout.frame.reset();
  const Stamps stamps = sampled_stamps(table, layout, stamp, true);
  if (stamps.distinct.empty() || layout.nanoseconds) return;
  if (lacks_scans(layout, stamps) && !layout.frame) layout.pause = pause_between_bursts(stamps);
  if (lacks_scans(layout, stamps) && !layout.pause) {
    sink.warn({"single_detections", "",
               fmt::format("{}: nearly every row has a stamp of its own. If a column numbers the "
                           "scans, pass --column frame=NAME.",
                           table.where)});
  }
  if (parse_iso_time(table.sample.front()[stamp.index])) {
    stamp.unit = "ISO 8601";
    return;
  }
  refuse_rounded_stamps(table, stamps, stamp);
  if (holds_detections(layout) && !stamp.unit_stated) refuse_frame_numbers(table, stamps, stamp);
  if (!stamp.unit_stated)
    infer_stamp_unit(table, stamps, !lacks_scans(layout, stamps), stamp, sink);
  if (layout.pause) *layout.pause *= stamp.factor;
  layout.stamp_exponent = static_cast<int>(std::lround(std::log10(stamp.factor)));
}

}  // namespace radarcal::io::csv
