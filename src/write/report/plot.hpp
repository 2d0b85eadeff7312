// Plots as inline SVG. Their looks are classes of style.hpp; `hover` is shown under the pointer.
#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include <algorithm>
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

/// Gives each radar one number and one label throughout a page, whatever order its lists have.
class Palette {
 public:
  template <typename Radar>
  void add(const std::vector<Radar>& radars) {
    for (const Radar& radar : radars) {
      if (!has(radar.name)) names_.push_back(radar.name);
    }
    labels_ = labels_of(names_);
  }
  bool has(const std::string& name) const { return (*this)[name] < names_.size(); }
  std::size_t operator[](const std::string& name) const {
    return static_cast<std::size_t>(std::ranges::find(names_, name) - names_.begin());
  }
  /// Short enough for a plot, and unlike that of any other radar.
  std::string label(const std::string& name) const {
    return has(name) ? labels_[(*this)[name]] : name;
  }

 private:
  static std::vector<std::string> labels_of(std::vector<std::string> names);

  std::vector<std::string> names_;
  std::vector<std::string> labels_;
};

/// Radars differ by shape as well as by colour.
Shape shape_of(std::size_t radar);
std::string colour_of(std::size_t radar);

/// The smallest of 1, 2 or 5 times a power of ten that is at least `value`.
double round_step(double value);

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

}  // namespace radarcal::io::report
