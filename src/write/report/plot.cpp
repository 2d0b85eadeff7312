#include "write/report/plot.hpp"

#include <unicode/unistr.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include <set>
#include "write/output/escape.hpp"

namespace radarcal::io::report {
namespace {

// Margins, in pixels.
constexpr double kTop = 28;
constexpr double kRight = 14;
constexpr double kBottom = 40;
constexpr double kBottomWithoutLabel = 22;
constexpr double kLeft = 66;

constexpr double kCharacterWidth = 7.5;
constexpr std::size_t kLongestLabel = 18;

std::size_t longest(const std::vector<std::string>& names) {
  std::size_t length = 0;
  for (const std::string& name : names) length = std::max(length, count_characters(name));
  return length;
}

/// Cut to about `characters`, keeping both ends.
std::string shortened(const std::string& name, std::size_t characters) {
  if (count_characters(escape_lines(name)) <= characters) return name;
  icu::UnicodeString all = icu::UnicodeString::fromUTF8(escape_lines(name));
  const auto half = static_cast<std::int32_t>(characters / 2);
  all.replaceBetween(all.moveIndex32(0, half - 1), all.moveIndex32(all.length(), -half), u"…");
  std::string text;
  return all.toUTF8String(text);
}

/// Drops the parts between `separator`s that all names start with. Each keeps its last.
void drop_shared_start(std::vector<std::string>& names, char separator) {
  for (;;) {
    const std::string part = names[0].substr(0, names[0].find(separator) + 1);
    const auto has_it = [&](const auto& name) { return name.starts_with(part) && name != part; };
    if (part.empty() || !std::ranges::all_of(names, has_it)) return;
    for (std::string& name : names) name.erase(0, part.size());
  }
}

bool is_finite(Point point) { return std::isfinite(point.x + point.y); }

Range drawable(const Range& range) {
  return std::isfinite(range.span()) && range.span() > 1e-12 ? range : Range{0, 1};
}

struct Tick {
  double value;
  std::string name;
};

std::vector<Tick> logarithmic_ticks(const Range& range, double pixels) {
  const bool roomy = pixels / range.span() > 70;
  const double stride = std::ceil(20 * range.span() / pixels);
  std::vector<Tick> ticks;
  for (int i = 0; i * stride <= range.span() + 1; ++i) {
    const double power = std::floor(range.low) + i * stride;
    for (const double factor : {1, 2, 5}) {
      const double value = power + std::log10(factor);
      if (!range.holds(value) || (factor > 1 && !roomy)) continue;
      ticks.push_back({value, fmt::format("{:g}", std::pow(10, value))});
    }
  }
  return ticks;
}

std::vector<Tick> even_ticks(const Range& range, double step) {
  const int decimals = std::clamp(static_cast<int>(-std::floor(std::log10(step) + 1e-9)), 0, 9);
  const double first = std::ceil(range.low / step - 1e-9);
  std::vector<Tick> ticks;
  for (int i = 0; i <= range.span() / step + 1e-9; ++i) {
    const double value = (first + i) * step;
    if (value > range.high + 1e-9 * step) break;
    const std::string digits = fixed(value, decimals);
    ticks.push_back({value, digits.front() == '-' ? "−" + digits.substr(1) : digits});
  }
  return ticks;
}

/// For an axis `pixels` long, with at least `spacing` pixels between chosen ticks.
std::vector<Tick> ticks_of(const Axis& axis, double pixels, double spacing) {
  if (axis.logarithmic) return logarithmic_ticks(axis.range, pixels);
  if (axis.names.empty()) {
    const double least_step = axis.range.span() * spacing / pixels;
    return even_ticks(axis.range, axis.step > 0 ? axis.step : round_step(least_step));
  }
  std::vector<Tick> ticks;
  ticks.reserve(axis.names.size());
  for (const std::string& name : axis.names) {
    ticks.push_back({static_cast<double>(ticks.size()), name});
  }
  return ticks;
}

Html path_element(const std::string& path, std::string_view style, std::string_view hover) {
  if (path.empty()) return {};
  if (hover.empty()) return html("<path class='{}' d='{}'/>\n", style, Html{path});
  return html("<path class='{}' d='{}'><title>{}</title></path>\n", style, Html{path}, hover);
}

std::string shape_path(Shape shape, Point centre, double radius) {
  const auto polygon = [&](std::initializer_list<Point> corners) {
    std::string path;
    for (const Point& corner : corners) {
      path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : ' ', centre.x + radius * corner.x,
                          centre.y + radius * corner.y);
    }
    return path;
  };
  switch (shape) {
    case Shape::square:
      return polygon({{-0.9, -0.9}, {0.9, -0.9}, {0.9, 0.9}, {-0.9, 0.9}}) + "z";
    case Shape::triangle:
      return polygon({{0, -1.3}, {1.2, 0.8}, {-1.2, 0.8}}) + "z";
    case Shape::diamond:
      return polygon({{0, -1.3}, {1.3, 0}, {0, 1.3}, {-1.3, 0}}) + "z";
    case Shape::wedge:
      return polygon({{0, 1.3}, {1.2, -0.8}, {-1.2, -0.8}}) + "z";
    case Shape::cross:
      return polygon({{-1, -1}, {1, 1}}) + polygon({{-1, 1}, {1, -1}});
    case Shape::circle:
      break;
  }
  return polygon({{-1, 0}}) +
         fmt::format("a{0:g} {0:g} 0 1 0 {1:g} 0a{0:g} {0:g} 0 1 0-{1:g} 0", radius, 2 * radius);
}

Html key(const std::string& path, std::string_view style, std::string_view meaning) {
  return html("<span><svg class='key' viewBox='0 0 22 14' aria-hidden='true'>{}</svg>{}</span>\n",
              path_element(path, style, {}), meaning);
}

}  // namespace

void Range::include(double value) {
  if (!std::isfinite(value)) return;
  low = std::min(low, value);
  high = std::max(high, value);
}

Range Range::padded(double least_span) const {
  if (empty()) return {-least_span / 2, least_span / 2};
  const double reach = std::max(0.57 * span(), least_span / 2);
  return {middle() - reach, middle() + reach};
}

Range Range::from_zero(double least_high) const { return {0, std::max(1.08 * high, least_high)}; }

Shape shape_of(std::size_t radar) { return static_cast<Shape>(radar % 5); }

std::string colour_of(std::size_t radar) { return fmt::format("c{}", radar % 7); }

double round_step(double value) {
  const double power = std::pow(10, std::floor(std::log10(value)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= value * (1 - 1e-9)) return factor * power;
  }
  return 10 * power;
}

std::vector<std::string> Palette::labels_of(std::vector<std::string> names) {
  // Topics differ in the middle, as in /sensing/radar/front_left/scan.
  for (const char separator : {'/', '_'}) {
    if (longest(names) <= kLongestLabel) break;
    for (int end = 0; end < 2; ++end) {
      drop_shared_start(names, separator);
      for (std::string& name : names) std::ranges::reverse(name);
    }
  }
  for (std::string& name : names) name = shortened(name, kLongestLabel);
  if (std::set(names.begin(), names.end()).size() == names.size()) return names;
  for (std::size_t i = 0; i < names.size(); ++i)
    names[i] = fmt::format("{}: {}", i + 1, shortened(names[i], kLongestLabel - 4));
  return names;
}

Plot::Plot(std::string title, Point size, Axis x, Axis y)
    : title_(std::move(title)),
      size_(size),
      x_(std::move(x)),
      y_(std::move(y)),
      left_(std::max(kLeft, 10 + kCharacterWidth * static_cast<double>(longest(y_.names)))) {
  x_.range = drawable(x_.range);
  y_.range = drawable(y_.range);
}

Plot Plot::dial(std::string title, double width) {
  Plot plot(std::move(title), {width, width + 12}, {"", {-1.62, 1.38}}, {"", {-1.3, 1.3}});
  plot.has_axes_ = false;
  plot.left_ = 0;
  plot.make_to_scale();
  const Point centre = plot.pixel({0, 0});
  const double radius = plot.pixel({1, 0}).x - centre.x;
  plot.content_ = path_element(shape_path(Shape::circle, centre, radius), "frame", {}) +
                  path_element(plot.path({{-1, 0}, {1, 0}, {kGap}, {0, -1}, {0, 1}}), "rule", {});
  plot.label({1.06, 0}, "0°", "start faint");
  plot.label({0, 1.13}, "90°", "middle faint");
  plot.label({-1.06, 0}, "180°", "end faint");
  plot.label({0, -1.13}, "−90°", "middle faint");
  return plot;
}

Point Plot::inner_size() const {
  return {size_.x - left_ - kRight,
          size_.y - kTop - (x_.label.empty() ? kBottomWithoutLabel : kBottom)};
}

void Plot::make_to_scale() {
  const Point inner = inner_size();
  const double per_pixel = std::max(x_.range.span() / inner.x, y_.range.span() / inner.y);
  const auto about = [](double middle, double span) {
    return drawable({middle - span / 2, middle + span / 2});
  };
  x_.range = about(x_.range.middle(), per_pixel * inner.x);
  y_.range = about(y_.range.middle(), per_pixel * inner.y);
  x_.step = y_.step = round_step(std::max(x_.range.span(), y_.range.span()) / 10);
}

Point Plot::pixel(Point point) const {
  const auto bounded = [](double value) { return std::clamp(value, -1e5, 1e5); };
  const Point inner = inner_size();
  return {bounded((point.x - x_.range.low) / x_.range.span() * inner.x),
          bounded((y_.range.high - point.y) / y_.range.span() * inner.y)};
}

std::string Plot::path(const std::vector<Point>& points) const {
  std::string path;
  bool broken = true;
  for (const Point& point : points) {
    if (is_finite(point)) {
      const Point at = pixel(point);
      // The step of no length shows a point that stands alone.
      path += broken ? fmt::format("M{0:.1f} {1:.1f} {0:.1f} {1:.1f}", at.x, at.y)
                     : fmt::format(" {:.1f} {:.1f}", at.x, at.y);
    }
    broken = !is_finite(point);
  }
  return path;
}

void Plot::line(const std::vector<Point>& points, std::string_view style, std::string_view hover) {
  content_ += path_element(path(points), fmt::format("line {}", style), hover);
}

void Plot::series(const std::vector<Point>& points, std::string_view style) {
  std::vector<Point> kept;
  const auto column = [&](const Point& point) { return std::floor(pixel(point).x); };
  for (std::size_t first = 0, end = 0; first < points.size(); first = end) {
    std::size_t lowest = first;
    std::size_t highest = first;
    std::size_t gap = first;
    for (end = first + 1; end < points.size(); ++end) {
      if (column(points[end]) != column(points[first])) break;
      if (!is_finite(points[end])) gap = end;
      if (points[end].y < points[lowest].y || !is_finite(points[lowest])) lowest = end;
      if (points[end].y > points[highest].y || !is_finite(points[highest])) highest = end;
    }
    const bool broken = !is_finite(points[gap]);
    for (std::size_t i = first; i < end; ++i) {
      if (i == lowest || i == highest || (broken && i == gap)) kept.push_back(points[i]);
    }
  }
  line(kept, style);
}

void Plot::dots(const std::vector<Point>& points, std::string_view style, std::string_view hover,
                double width) {
  constexpr double kDotsPerPixel = 4;
  std::vector<std::pair<long, long>> places;
  for (const Point& point : points) {
    if (!x_.range.holds(point.x) || !y_.range.holds(point.y)) continue;
    const Point at = pixel(point);
    places.emplace_back(std::lround(at.x * kDotsPerPixel), std::lround(at.y * kDotsPerPixel));
  }
  if (places.empty()) return;
  // Sorted, so that each dot is a short step from the last.
  std::ranges::sort(places);
  std::string steps = "M0 0";
  std::pair<long, long> last;
  for (const auto& place : places) {
    steps += fmt::format("m{} {}h0", place.first - last.first, place.second - last.second);
    last = place;
  }
  content_ += html(
      "<g class='dots' stroke-width='{:g}' transform='scale({:g})'>"
      "<path class='{}' d='{}'><title>{}</title></path></g>\n",
      width * kDotsPerPixel, 1 / kDotsPerPixel, style, Html{steps}, hover);
}

void Plot::area(const std::vector<std::vector<Point>>& outlines, std::string_view style,
                std::string_view hover) {
  std::string all;
  for (const std::vector<Point>& outline : outlines) {
    const std::string one = path(outline);
    if (!one.empty()) all += one + "z";
  }
  content_ += path_element(all, fmt::format("area {}", style), hover);
}

void Plot::box(Range x, Range y, std::string_view style, std::string_view hover) {
  if (!std::isfinite(x.span() + y.span())) return;
  const Point from = pixel({x.low, y.low});
  const Point to = pixel({x.high, y.high});
  content_ += path_element(
      fmt::format("M{0:.1f} {1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}z", from.x, from.y, to.x, to.y),
      fmt::format("area {}", style), hover);
}

void Plot::probe(Range x, std::string_view hover) { box(x, y_.range, "probe", hover); }

void Plot::marker(Point point, Shape shape, std::string_view style, std::string_view hover,
                  double radius) {
  if (!is_finite(point)) return;
  content_ +=
      path_element(shape_path(shape, pixel(point), radius), fmt::format("mark {}", style), hover);
}

void Plot::pin(Point point, Shape shape, std::string_view style, std::string_view hover) {
  if (!x_.range.holds(point.x) || !y_.range.holds(point.y)) return;
  pins_ += path_element(shape_path(shape, pixel(point), 5), fmt::format("mark {}", style), hover);
}

void Plot::label(Point point, std::string_view words, std::string_view style) {
  if (!is_finite(point)) return;
  const Point at = pixel(point);
  content_ += html("<text class='label {}' x='{:.1f}' y='{:.1f}'>{}</text>\n", style, at.x,
                   at.y + 4, words);
}

Html Plot::x_ticks() const {
  const Point inner = inner_size();
  std::string lines;
  Html names;
  const double spacing = std::max(x_.range.span() < 0.5 ? 46.0 : 32.0, inner.x / 16);
  for (const Tick& tick : ticks_of(x_, inner.x, spacing)) {
    const double x = pixel({tick.value, 0}).x;
    lines += fmt::format("M{:.1f} 0V{:g}", x, inner.y + 4);
    names += html("<text x='{:.1f}' y='{:g}'>{}</text>", x, inner.y + 17, tick.name);
  }
  if (!x_.label.empty()) {
    names += html("<text x='{:g}' y='{:g}'>{}</text>", inner.x / 2, inner.y + 35, x_.label);
  }
  return path_element(lines, "rule", {}) + html("<g class='middle'>{}</g>\n", names);
}

Html Plot::y_ticks() const {
  const Point inner = inner_size();
  std::string lines;
  Html names;
  for (const Tick& tick : ticks_of(y_, inner.y, std::max(16.0, inner.y / 8))) {
    const double y = pixel({0, tick.value}).y;
    lines += fmt::format("M-4 {:.1f}H{:g}", y, inner.x);
    names += html("<text x='-7' y='{:.1f}'>{}</text>", y + 4, tick.name);
  }
  names += html("<text class='middle' transform='rotate(-90)' x='{:g}' y='{:g}'>{}</text>",
                -inner.y / 2, 11 - left_, y_.label);
  return path_element(lines, "rule", {}) + html("<g class='end'>{}</g>\n", names);
}

Html Plot::svg() const {
  const Point inner = inner_size();
  const Html frame = html("<rect class='frame' width='{:g}' height='{:g}'/>\n", inner.x, inner.y);
  const auto characters = static_cast<std::size_t>((inner.x + kRight) / kCharacterWidth);
  // The inner svg element clips what is drawn.
  return html(
      "<svg class='plot' viewBox='{:g} {:g} {:g} {:g}' role='img' aria-label='{}'>\n"
      "<text class='title {}' x='{:.0f}' y='-9'>{}</text>\n{}"
      "<svg width='{:g}' height='{:g}'>\n{}</svg>\n{}</svg>\n",
      -left_, -kTop, size_.x, size_.y, title_, has_axes_ ? "start" : "middle",
      has_axes_ ? 0 : pixel({0, 0}).x, shortened(title_, characters),
      has_axes_ ? x_ticks() + y_ticks() + frame : Html(), inner.x, inner.y, content_, pins_);
}

Html line_key(std::string_view style, std::string_view meaning) {
  return key("M1 7H21", fmt::format("line {}", style), meaning);
}

Html area_key(std::string_view style, std::string_view meaning) {
  return key("M2 1H20V13H2z", fmt::format("area {}", style), meaning);
}

Html marker_key(Shape shape, std::string_view style, std::string_view meaning) {
  return key(shape_path(shape, {11, 7}, 4.5), fmt::format("mark {}", style), meaning);
}

Html legend(const Html& keys) { return html("<p class='legend'>\n{}</p>\n", keys); }

}  // namespace radarcal::io::report
