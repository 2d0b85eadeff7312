// Plots as inline SVG. Their looks are classes of style.hpp; `hover` is shown under the pointer.
#pragma once

#include <cstddef>
#include <limits>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "write/report/markup.hpp"

namespace radarcal::io::report {

/// Widths in pixels, of a plot that is alone in its row, one of two, or one of three.
inline constexpr double kFullWidth = 1000;
inline constexpr double kHalfWidth = 490;
inline constexpr double kThirdWidth = 320;

/// A point that is not finite breaks a line.
inline constexpr double kGap = std::numeric_limits<double>::quiet_NaN();

struct Point {
  double x = 0;
  double y = 0;
};

struct Range {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  /// Passes over values that are not finite.
  void include(double value);
  bool empty() const { return !(low <= high); }
  bool holds(double value) const { return low <= value && value <= high; }
  double span() const { return high - low; }
  double middle() const { return (low + high) / 2; }
  /// With some air at both ends, and at least `least_span` long.
  Range padded(double least_span) const;
  /// From zero to a little above `high`, or to `least_high`.
  Range from_zero(double least_high) const;
};

struct Axis {
  std::string label;
  Range range;
  double step = 0;  ///< between ticks; zero chooses one
  /// If given, the ticks at 0, 1, 2... have these names.
  std::vector<std::string> names;
  /// The range, and all that is drawn, are given as decimal logarithms.
  bool logarithmic = false;
};

enum class Shape { circle, square, triangle, diamond, wedge, cross };

/// Gives each radar one number throughout a page, whatever order its lists have.
class Palette {
 public:
  template <typename Radar>
  void add(const std::vector<Radar>& radars) {
    for (const Radar& radar : radars) numbers_.emplace(radar.name, numbers_.size());
  }
  std::size_t operator[](const std::string& name) const {
    const auto found = numbers_.find(name);
    return found == numbers_.end() ? numbers_.size() : found->second;
  }

 private:
  std::map<std::string, std::size_t> numbers_;
};

/// Radars differ by shape as well as by colour.
Shape shape_of(std::size_t radar);
std::string colour_of(std::size_t radar);

/// The smallest of 1, 2 or 5 times a power of ten that is at least `value`.
double round_step(double value);
/// Cut to about `characters`, keeping both ends.
std::string shortened(const std::string& name, std::size_t characters);

class Plot {
 public:
  Plot(std::string title, Point size, Axis x, Axis y);
  /// For directions: the unit circle, marked in degrees, in place of axes.
  static Plot dial(std::string title, double width);

  /// Widens one axis until a unit is as long on both. Call it before drawing.
  void make_to_scale();
  const Range& x_range() const { return x_.range; }
  const Range& y_range() const { return y_.range; }
  /// From the top left corner of the plotting area.
  Point pixel(Point point) const;

  void line(const std::vector<Point>& points, std::string_view style, std::string_view hover = {});
  /// Points in one column of pixels are thinned to the lowest and the highest.
  void series(const std::vector<Point>& points, std::string_view style);
  /// Many points, each `width` pixels wide. Those outside the plot are left out.
  void dots(const std::vector<Point>& points, std::string_view style, std::string_view hover,
            double width);
  /// Outlines within outlines are holes.
  void area(const std::vector<std::vector<Point>>& outlines, std::string_view style,
            std::string_view hover = {});
  void box(Range x, Range y, std::string_view style, std::string_view hover = {});
  /// An invisible column that shows `hover`.
  void probe(Range x, std::string_view hover);
  void marker(Point point, Shape shape, std::string_view style, std::string_view hover = {},
              double radius = 4.5);
  /// A marker on top of everything, which the edge does not cut.
  void pin(Point point, Shape shape, std::string_view style, std::string_view hover);
  void label(Point point, std::string_view words, std::string_view style);
  /// SVG in the coordinates of pixel().
  void add(const Html& svg) { content_ += svg; }

  Html svg() const;

 private:
  Point inner_size() const;
  std::string path(const std::vector<Point>& points) const;
  Html x_ticks() const;
  Html y_ticks() const;

  std::string title_;
  Point size_;
  Axis x_;
  Axis y_;
  double left_;
  bool has_axes_ = true;
  Html content_;
  Html pins_;
};

/// The entries of a legend.
Html line_key(std::string_view style, std::string_view meaning);
Html area_key(std::string_view style, std::string_view meaning);
Html marker_key(Shape shape, std::string_view style, std::string_view meaning);
Html legend(const Html& keys);

/// A radar's marker and name, as the head of a table's row.
Html radar_heading(std::size_t radar, std::string_view name);

}  // namespace radarcal::io::report
