#include "page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <iterator>
#include <stdexcept>

#include "radarcal/io/write.hpp"

namespace radarcal::experiments {
namespace {

// The plot's frame, in pixels. The legend is to its right.
constexpr double kLeft = 60;
constexpr double kRight = 400;
constexpr double kTop = 15;
constexpr double kBottom = 255;
// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr std::array kColours = {"#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"};

double place(const PlotAxis& axis, double value, double from, double to) {
  const auto scaled = [&](double raw) { return axis.logarithmic ? std::log(raw) : raw; };
  const double start = scaled(axis.ticks.front());
  return from + (to - from) * (scaled(value) - start) / (scaled(axis.ticks.back()) - start);
}

std::string text_at(double x, double y, const char* anchor, const std::string& text) {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}'>{}</text>\n", x, y, anchor,
                     text);
}

std::string draw_axes(const Plot& plot) {
  std::string grid;
  std::string labels;
  for (const double tick : plot.x.ticks) {
    const double x = place(plot.x, tick, kLeft, kRight);
    grid += fmt::format("M{:.1f} {}V{}", x, kTop, kBottom);
    labels += text_at(x, kBottom + 17, "middle", fmt::format("{:g}", tick));
  }
  for (const double tick : plot.y.ticks) {
    const double y = place(plot.y, tick, kBottom, kTop);
    grid += fmt::format("M{} {:.1f}H{}", kLeft, y, kRight);
    labels += text_at(kLeft - 8, y + 4, "end", fmt::format("{:g}", tick));
  }
  return "<path stroke='#ddd' d='" + grid + "'/>\n" + labels +
         text_at((kLeft + kRight) / 2, kBottom + 36, "middle", plot.x.label) +
         "<g transform='rotate(-90)'>" +
         text_at(-(kTop + kBottom) / 2, 16, "middle", plot.y.label) + "</g>\n";
}

// The curve's points are in pixels.
std::string draw_curve(const Curve& curve) {
  std::string path;
  for (const auto& [x, y] : curve.points) {
    const bool joined = curve.stroke == Stroke::solid || curve.stroke == Stroke::dashed;
    path += fmt::format("{}{:.1f} {:.1f}", joined && !path.empty() ? 'L' : 'M', x, y);
    if (curve.stroke == Stroke::circles) path += "m-4 0a4 4 0 0 0 8 0a4 4 0 0 0-8 0";
    if (curve.stroke == Stroke::crosses) path += "m-3-3l6 6m0-6l-6 6";
  }
  return fmt::format("<path fill='none' stroke='{}' stroke-width='1.5'{} d='{}'/>\n",
                     kColours.at(curve.colour),
                     curve.stroke == Stroke::dashed ? " stroke-dasharray='5 3'" : "", path);
}

std::string to_svg(const Plot& plot) {
  std::string svg =
      "<svg xmlns='http://www.w3.org/2000/svg' width='580' height='300' viewBox='0 0 580 300' "
      "font-family='sans-serif' font-size='12'>\n<rect width='580' height='300' fill='#fff'/>\n" +
      draw_axes(plot);
  double legend_y = kTop;
  for (Curve curve : plot.curves) {
    for (auto& [x, y] : curve.points) {
      x = place(plot.x, x, kLeft, kRight);
      y = place(plot.y, y, kBottom, kTop);
    }
    if (!curve.points.empty()) svg += draw_curve(curve);
    if (curve.label.empty()) continue;
    legend_y += 20;
    curve.points = {{kRight + 18, legend_y}, {kRight + 38, legend_y}};
    svg += draw_curve(curve) + text_at(kRight + 48, legend_y + 4, "start", curve.label);
  }
  return svg + "</svg>\n";
}

double chance_of_at_most(double successes, double trials, double rate) {
  double chance = 0;
  for (int k = 0; k <= successes + 1e-9; ++k) {
    const double ways =
        std::lgamma(trials + 1) - std::lgamma(k + 1.0) - std::lgamma(trials - k + 1);
    chance += std::exp(ways) * std::pow(rate, k) * std::pow(1 - rate, trials - k);
  }
  return chance;
}

std::string listed(const std::string& title, const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items) text += (text.empty() ? "\n" + title + " " : "; ") + item;
  return text.empty() ? text : text + ".\n";
}

}  // namespace

std::vector<std::pair<double, double>> cumulative(std::vector<double> values, double largest) {
  constexpr int kSteps = 60;
  std::ranges::sort(values);
  std::vector<std::pair<double, double>> points;
  for (int step = 0; step <= kSteps && !values.empty(); ++step) {
    const double x = largest * step / kSteps;
    const auto below = static_cast<double>(std::ranges::upper_bound(values, x) - values.begin());
    points.emplace_back(x, 100 * below / static_cast<double>(values.size()));
  }
  return points;
}

std::string number(double value, int decimals) {
  return std::isfinite(value) ? fmt::format("{:.{}f}", value, decimals) : "–";
}

std::string percent(std::size_t count, std::size_t of) {
  if (of == 0) return "–";
  return number(100 * static_cast<double>(count) / static_cast<double>(of), 1) + "%";
}

void Section::table(const std::vector<std::string>& header) {
  tables_ += '\n';
  row(header);
  row(std::vector<std::string>(header.size(), "---"));
}

void Section::row(const std::vector<std::string>& cells) {
  for (const std::string& cell : cells) tables_ += "| " + cell + " ";
  tables_ += "|\n";
}

void Section::plot(const std::string& name, const Plot& plot) { plots_[name] = to_svg(plot); }

void Section::expect(const std::string& target, bool met, const std::string& measured) {
  if (met) {
    met_.push_back(target);
  } else {
    misses_.push_back(target + " (measured: " + measured + ")");
  }
}

void Section::expect_at_most(const std::string& target, double measured, double limit) {
  expect(target, measured <= limit,
         std::isfinite(measured) ? fmt::format("{:.3g}", measured) : "no answer");
}

void Section::expect_share(const std::string& target, double share, std::size_t trials,
                           double least) {
  const auto count = static_cast<double>(trials);
  const bool met =
      quick_ ? chance_of_at_most(share * count, count, least) >= 1e-3 : share >= least - 1e-12;
  expect(target, met, number(100 * share, 1) + "%");
}

std::string Section::markdown() const {
  return tables_ + listed("Targets met:", met_) + listed("**Targets missed:**", misses_);
}

void Section::write(const std::string& folder, const std::string& name) const {
  const std::string path = folder + "/accuracy.md";
  std::ifstream file(path);
  std::string page(std::istreambuf_iterator<char>(file), {});
  const std::string opening = "<!-- begin " + name + " -->\n";
  const std::size_t begin = page.find(opening);
  const std::size_t end = page.find("<!-- end " + name + " -->", begin);
  if (end == std::string::npos) throw std::runtime_error(path + " has no markers for " + name);
  page.replace(begin, end - begin, opening + tables_ + "\n");
  io::write_file(path, page);
  for (const auto& [plot_name, svg] : plots_) {
    io::write_file(fmt::format("{}/accuracy/{}.svg", folder, plot_name), svg);
  }
}

}  // namespace radarcal::experiments
