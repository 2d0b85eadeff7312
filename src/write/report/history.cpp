// Each radar's change of yaw over time, with the step or the creep that was found.
#include <algorithm>

#include "explain/check.hpp"
#include "support/angles.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

struct DriveChange {
  std::size_t drive = 0;
  double place = 0;  ///< on the axis of time
  Estimate yaw;      ///< rad
};

std::vector<DriveChange> changes_of(const std::vector<HistoryEntry>& history,
                                    const std::string& name) {
  const bool by_date = is_dated(history);
  std::vector<DriveChange> changes;
  for (std::size_t d = 0; d < history.size(); ++d) {
    const auto radar = std::ranges::find(history[d].radars, name, &RadarCheck::name);
    if (radar == history[d].radars.end() || !radar->yaw_change) continue;
    const double since = history[d].start_time.value_or(0) - history[0].start_time.value_or(0);
    changes.push_back({d, by_date ? since / kSecondsPerDay : static_cast<double>(d + 1),
                       radar->yaw_change.value_or(Estimate{})});
  }
  return changes;
}

/// The step and the creep, at the mean level of the drives since the step.
std::vector<Point> trend_line(const RadarCheck& radar, const std::vector<DriveChange>& changes) {
  const Step step = radar.step.value_or(Step{});
  const double slope = per_day(radar.creep).value_or(Estimate{}).value;
  double sum = 0;
  double count = 0;
  for (const DriveChange& change : changes) {
    if (change.drive < step.drive) continue;
    sum += change.yaw.value - slope * change.place;
    ++count;
  }
  const auto point = [&](double place, bool is_before) {
    return Point{place, degrees(sum / count + slope * place - (is_before ? step.yaw.value : 0))};
  };
  std::vector<Point> line;
  for (const DriveChange& change : changes) {
    if (change.drive == step.drive && !line.empty()) {
      const double between = (line.back().x + change.place) / 2;
      line.insert(line.end(), {point(between, true), point(between, false)});
    }
    line.push_back(point(change.place, change.drive < step.drive));
  }
  return line;
}

Html history_plot(const Check& check, const RadarCheck& radar, const Palette& palette) {
  const std::size_t number = palette[radar.name];
  const std::vector<DriveChange> changes = changes_of(check.history, radar.name);
  if (changes.empty()) return {};
  const double tolerance = degrees(check.tolerance.yaw);
  Range times;
  Range yaws{-tolerance, tolerance};
  for (const DriveChange& change : changes) {
    times.include(change.place);
    yaws.include(degrees(change.yaw.low));
    yaws.include(degrees(change.yaw.high));
  }
  times = times.padded(0.05);
  Plot plot(palette.label(radar.name), {kHalfWidth, 240},
            {is_dated(check.history) ? "days since the first drive" : "drive", times},
            {"change of yaw [°]", yaws.padded(0.1)});
  plot.box(times, {-tolerance, tolerance}, "view grey");
  for (const DriveChange& change : changes) {
    const HistoryEntry& entry = check.history[change.drive];
    const std::string hover = fmt::format("{} {}: {}", drive_name(entry), date_of(entry.start_time),
                                          describe(change.yaw, kDegrees));
    plot.line({{change.place, degrees(change.yaw.low)}, {change.place, degrees(change.yaw.high)}},
              colour_of(number));
    plot.marker({change.place, degrees(change.yaw.value)}, shape_of(number), colour_of(number),
                hover, 3);
  }
  if (radar.step || radar.creep) plot.line(trend_line(radar, changes), "dashed ink");
  return plot.svg();
}

}  // namespace

Html history_section(const Check& check, const Palette& palette) {
  if (check.history.size() < 2) return {};
  Html panels;
  for (const RadarCheck& radar : check.radars) panels += history_plot(check, radar, palette);
  return section(
      "history", "Over time",
      figure(
          grid(2, panels),
          "Each drive's change of yaw, with its 95% interval. The grey band is the tolerance, and "
          "a dashed line is a step or a creep. The intervals include errors that repeat on every "
          "drive, so a step may be certain although they overlap. The rest of this page is of "
          "the newest drive."));
}

}  // namespace radarcal::io::report
