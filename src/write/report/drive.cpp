// The plots over time: the drive, and the residuals.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <span>

#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "support/text.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

using Moment = Diagnostics::Moment;
using Use = Diagnostics::Use;
using Moments = std::span<const Moment>;
/// kGap where a moment has none.
using Reading = std::function<double(const Moment&)>;

struct UseLook {
  Use use;
  const char* style;
  const char* name;
};

constexpr std::array<UseLook, 4> kUses = {{{Use::used, "used", "used"},
                                           {Use::rejected, "rejected", "rejected"},
                                           {Use::too_slow, "slow", "too slow"},
                                           {Use::no_data, "unused", "not fitted"}}};

bool is_fitted(const Moment& moment) {
  return moment.use == Use::used || moment.use == Use::rejected;
}

/// Moments in columns of equal duration, so that a plot's size does not grow with the drive.
class Timeline {
 public:
  struct Column {
    Range time;
    Moments moments;
  };

  explicit Timeline(Moments moments) : moments_(moments) {
    constexpr double kMostColumns = 300;
    std::vector<double> steps;
    for (std::size_t i = 1; i < moments.size(); ++i) {
      steps.push_back(moments[i].time - moments[i - 1].time);
    }
    step_ = steps.empty() ? 0.5 : std::max(median(steps), 1e-3);
    time_ = {moments.front().time - step_ / 2, moments.back().time + step_ / 2};
    const double width = step_ * std::ceil(time_.span() / step_ / kMostColumns);
    const auto start_of = [&](const Moment& moment) {
      return time_.low + width * std::floor((moment.time - time_.low) / width);
    };
    for (std::size_t first = 0, end = 0; first < moments.size(); first = end) {
      const double start = start_of(moments[first]);
      for (end = first + 1; end < moments.size() && start_of(moments[end]) == start;) ++end;
      columns_.push_back({{start, start + width}, moments.subspan(first, end - first)});
    }
  }

  const std::vector<Column>& columns() const { return columns_; }
  double seconds(Use use) const {
    return step_ * static_cast<double>(std::ranges::count(moments_, use, &Moment::use));
  }

  Plot plot(const std::string& title, double height, Axis y, bool last) const {
    Plot plot(title, {kFullWidth, height}, {last ? "time [s]" : "", {0, time_.high}}, std::move(y));
    for (std::size_t i = 1; i < moments_.size(); ++i) {
      if (moments_[i].drive == moments_[i - 1].drive) continue;
      const double time = moments_[i].time - step_ / 2;
      plot.line({{time, plot.y_range().low}, {time, plot.y_range().high}}, "dotted ink");
    }
    return plot;
  }

  /// The stretches without any moment that are long enough to be seen.
  std::vector<Range> gaps() const {
    std::vector<Range> gaps;
    for (std::size_t i = 1; i < moments_.size(); ++i) {
      const Range gap{moments_[i - 1].time + step_ / 2, moments_[i].time - step_ / 2};
      if (gap.span() > std::max(step_ / 2, time_.span() / kFullWidth)) gaps.push_back(gap);
    }
    return gaps;
  }

  /// Broken where moments are missing.
  std::vector<Point> points(const Reading& reading) const {
    std::vector<Point> points;
    for (std::size_t i = 0; i < moments_.size(); ++i) {
      if (i > 0 && (moments_[i].time - moments_[i - 1].time > 1.5 * step_ ||
                    moments_[i].drive != moments_[i - 1].drive)) {
        points.push_back({(moments_[i - 1].time + moments_[i].time) / 2, kGap});
      }
      points.push_back({moments_[i].time, reading(moments_[i])});
    }
    return points;
  }

  void add_probes(Plot& plot, const std::function<std::string(Moments)>& words) const {
    for (const Column& column : columns_) {
      plot.probe(column.time, fixed(column.time.middle(), 1) + " s: " + words(column.moments));
    }
  }

 private:
  Moments moments_;
  double step_ = 0;
  Range time_;
  std::vector<Column> columns_;
};

Range range_of(Moments moments, const Reading& reading) {
  Range range;
  for (const Moment& moment : moments) range.include(reading(moment));
  return range;
}

std::string in_words(Moments moments, const Reading& reading, int decimals, const char* unit) {
  const Range range = range_of(moments, reading);
  if (range.empty()) return "not known";
  const std::string low = fixed(range.low, decimals);
  const std::string high = fixed(range.high, decimals);
  return (low == high ? low : low + " to " + high) + " " + unit;
}

double share_of(Moments moments, Use use) {
  return static_cast<double>(std::ranges::count(moments, use, &Moment::use)) /
         static_cast<double>(moments.size());
}

std::string uses_in_words(Moments moments) {
  std::vector<std::string> words;
  for (const UseLook& look : kUses) {
    const double share = share_of(moments, look.use);
    if (share == 1) return look.name;
    if (share > 0) words.push_back(fmt::format("{:.0f}% {}", 100 * share, look.name));
  }
  return listed(words);
}

Html uses_legend(const Timeline& timeline) {
  Html keys;
  for (const UseLook& look : kUses) {
    double seconds = timeline.seconds(look.use);
    if (look.use == Use::no_data) {
      for (const Range& gap : timeline.gaps()) seconds += gap.span();
    }
    if (seconds == 0 && look.use != Use::used) continue;
    keys += area_key(fmt::format("{} outlined", look.style),
                     fmt::format("{}: {:.1f} s", look.name, seconds));
  }
  return legend(keys);
}

/// Each column is stacked by the shares of its time.
Html uses_plot(const Timeline& timeline) {
  Plot plot = timeline.plot("What was used", 86, {"[%]", {0, 100}, 100}, false);
  std::vector<double> filled(timeline.columns().size());
  for (const UseLook& look : kUses) {
    std::vector<std::vector<Point>> boxes;
    for (std::size_t i = 0; i < filled.size(); ++i) {
      const auto& [time, moments] = timeline.columns()[i];
      const double low = filled[i];
      const double high = filled[i] += 100 * share_of(moments, look.use);
      if (high > low)
        boxes.push_back({{time.low, low}, {time.high, low}, {time.high, high}, {time.low, high}});
    }
    plot.area(boxes, look.style);
  }
  for (const Range& gap : timeline.gaps()) plot.box(gap, plot.y_range(), "unused", "no velocities");
  timeline.add_probes(plot, uses_in_words);
  return plot.svg();
}

Html motion_plot(const Timeline& timeline, Plot plot, const Reading& reading, const char* unit) {
  const std::vector<Point> points = timeline.points(reading);
  plot.series(points, static_cast<double>(points.size()) > kFullWidth ? "thin ink" : "ink");
  timeline.add_probes(plot, [&](Moments moments) { return in_words(moments, reading, 2, unit); });
  return plot.svg();
}

Html information_plot(const Timeline& timeline) {
  const auto percent = [](Moments moments, double Moment::*share) {
    double sum = 0;
    for (const Moment& moment : moments) sum += 100 * moment.*share;
    return sum;
  };
  std::vector<Point> yaw = {{0, 0}};
  std::vector<Point> position = {{0, 0}};
  for (const auto& [time, moments] : timeline.columns()) {
    yaw.push_back({time.high, yaw.back().y + percent(moments, &Moment::yaw_information)});
    position.push_back(
        {time.high, position.back().y + percent(moments, &Moment::position_information)});
  }
  Plot plot = timeline.plot("Information gathered", 170, {"share [%]", {0, 104}, 25}, true);
  plot.line(yaw, "c0");
  plot.line(position, "dashed c1");
  for (std::size_t i = 1; i < yaw.size(); ++i) {
    plot.probe(timeline.columns()[i - 1].time,
               fmt::format("by {:.1f} s: {:.0f}% on yaws, {:.0f}% on positions", yaw[i].x, yaw[i].y,
                           position[i].y));
  }
  return plot.svg() + legend(line_key("c0", "on yaws") + line_key("dashed c1", "on positions"));
}

Reading residual(double Moment::*field) {
  return [field](const Moment& moment) { return is_fitted(moment) ? moment.*field : kGap; };
}

std::vector<double> values_of(Moments moments, const Reading& reading) {
  std::vector<double> values;
  for (const Moment& moment : moments) {
    if (std::isfinite(reading(moment))) values.push_back(reading(moment));
  }
  return values;
}

/// Residuals before and after can be a hundred times apart, so they are drawn by their logarithms.
double decades(double residual) { return std::log10(std::clamp(residual, 1e-4, 1e3)); }

Axis residual_axis(const Range& range) {
  return {.label = "residual [m/s]", .range = range, .logarithmic = true};
}

Html residual_series(Moments moments, const Range& range) {
  const Timeline timeline(moments);
  const Reading before = residual(&Moment::residual_before);
  const Reading after = residual(&Moment::residual_after);
  Plot plot = timeline.plot("Over time", 250, residual_axis(range), true);
  plot.series(timeline.points([&](const Moment& one) { return decades(before(one)); }),
              "dashed c1");
  plot.series(timeline.points([&](const Moment& one) { return decades(after(one)); }), "c0");
  timeline.add_probes(plot, [&](Moments column) {
    return "before " + in_words(column, before, 3, "m/s") + ", after " +
           in_words(column, after, 3, "m/s");
  });
  return plot.svg();
}

/// The outline of a histogram in percent, with bins that part a range of decades evenly.
std::vector<Point> histogram(const std::vector<double>& residuals, const Range& range) {
  std::vector<double> bins(std::clamp<std::size_t>(residuals.size() / 4, 15, 70));
  const auto count = static_cast<double>(bins.size());
  for (const double residual : residuals) {
    const double bin = count * (decades(residual) - range.low) / range.span();
    bins[static_cast<std::size_t>(std::clamp(bin, 0.0, count - 1))] +=
        100 / static_cast<double>(residuals.size());
  }
  std::vector<Point> outline = {{range.low, 0}};
  for (const double share : bins) {
    const double edge = outline.back().x;
    outline.insert(outline.end(), {{edge, share}, {edge + range.span() / count, share}});
  }
  outline.push_back({range.high, 0});
  return outline;
}

Html residual_histogram(const std::vector<Point>& before, const std::vector<Point>& after,
                        const Range& range) {
  const auto top = [](const auto& outline) { return std::ranges::max(outline, {}, &Point::y).y; };
  const Range y{0, std::max(top(before), top(after))};
  Plot plot("Histogram", {kFullWidth, 200}, residual_axis(range), {"share [%]", y.from_zero(1)});
  plot.area({after}, "doubt c0");
  plot.line(after, "c0");
  plot.line(before, "dashed c1");
  return plot.svg();
}

}  // namespace

Html drive_section(const Evidence& evidence) {
  const Moments moments = evidence.diagnostics.timeline;
  if (moments.empty()) return {};
  const Timeline timeline(moments);
  const bool metric = evidence.calibration.metric;
  const bool informed = range_of(moments, &Moment::yaw_information).high > 0;
  const Reading turning = [metric](const Moment& moment) {
    return moment.turning.value_or(kGap) * (metric ? degrees(1) : 1);
  };
  Range turns = range_of(moments, turning);
  const bool turned = !turns.empty();
  turns.include(0);

  const Axis speeds{"[m/s]", range_of(moments, &Moment::speed).from_zero(1)};
  Html plots = motion_plot(timeline, timeline.plot("Speed", 170, speeds, !turned && !informed),
                           &Moment::speed, "m/s");
  if (turned) {
    const char* unit = metric ? "°/s" : "m/s";
    const Axis rates{fmt::format("[{}]", unit), turns.padded(metric ? 20 : 0.5)};
    const char* title = metric ? "Yaw rate" : "Turning: yaw rate × baseline, up to sign";
    plots += motion_plot(timeline, timeline.plot(title, 170, rates, !informed), turning, unit);
  }
  if (informed) plots += information_plot(timeline);

  std::string caption = informed ? "Where the last plot's curves rise, the drive was informative: "
                                   "speed determines the yaws, and turns the positions."
                                 : "No part of the drive could be fitted.";
  if (timeline.seconds(Use::rejected) > 0) {
    caption +=
        " Time counts as rejected where a signal disagrees with the others and loses weight.";
  }
  if (informed && timeline.seconds(Use::no_data) > 0) {
    caption +=
        " Time is not fitted where a second radar or the yaw rate is missing; of a long "
        "drive, the radars give their own yaw rate only in bursts.";
  }
  if (moments.front().drive != moments.back().drive) caption += " Dotted lines part the drives.";
  return section("drive", "The drive",
                 figure(uses_legend(timeline) + uses_plot(timeline) + plots, caption));
}

Html residuals_section(const Evidence& evidence) {
  const Moments moments = evidence.diagnostics.timeline;
  const std::vector<double> before = values_of(moments, residual(&Moment::residual_before));
  const std::vector<double> after = values_of(moments, residual(&Moment::residual_after));
  if (before.empty() || after.empty()) return {};
  Range range;
  for (const double value : before) range.include(decades(value));
  for (const double value : after) range.include(decades(value));
  range = range.padded(1);
  const Html keys = line_key("dashed c1", fmt::format("before, with {}: median {:.3f} m/s",
                                                      evidence.before, median(before))) +
                    line_key("c0", fmt::format("after: median {:.3f} m/s", median(after)));
  return folded_section(
      "residuals", "The residuals of the velocities",
      figure(legend(keys) + residual_series(moments, range) +
                 residual_histogram(histogram(before, range), histogram(after, range), range),
             "How far the radars' velocities are from one rigid motion (RMS), on a logarithmic "
             "scale. Rejected time is included."));
}

}  // namespace radarcal::io::report
