// What an experiment hands back: tables, plots, and the targets that it met or missed.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace radarcal::experiments {

enum class Stroke { solid, dashed, circles, crosses };

struct Curve {
  std::string label;  ///< empty keeps it out of the legend
  std::size_t colour = 0;
  Stroke stroke = Stroke::solid;
  std::vector<std::pair<double, double>> points;
};

struct PlotAxis {
  std::string label;
  std::vector<double> ticks;  ///< the first and the last are its ends
  bool logarithmic = false;
};

struct Plot {
  PlotAxis x;
  PlotAxis y;
  std::vector<Curve> curves;
};

/// The percentage of `values` that are at most x, for x from zero to `largest`.
std::vector<std::pair<double, double>> cumulative(std::vector<double> values, double largest);

/// A dash for a value that is not finite, which stands for no answer.
std::string number(double value, int decimals);
std::string percent(std::size_t count, std::size_t of);

/// One experiment's part of the page.
class Section {
 public:
  explicit Section(bool quick) : quick_(quick) {}

  bool quick() const { return quick_; }
  /// The quick run takes the first seeds of the full one.
  std::size_t trials(std::size_t full, std::size_t few) const { return quick_ ? few : full; }

  void table(const std::vector<std::string>& header);
  void row(const std::vector<std::string>& cells);
  void plot(const std::string& name, const Plot& plot);

  void expect(const std::string& target, bool met, const std::string& measured);
  void expect_at_most(const std::string& target, double measured, double limit);
  /// A quick run has too few trials to show a share, so it fails only on a result that `least`
  /// gives less than once in a thousand runs.
  void expect_share(const std::string& target, double share, std::size_t trials, double least);

  /// The tables, and a line on the targets.
  std::string markdown() const;
  const std::vector<std::string>& misses() const { return misses_; }

  /// Puts the tables between this section's markers in `folder`/accuracy.md, and writes its plots.
  void write(const std::string& folder, const std::string& name) const;

 private:
  bool quick_;
  std::string tables_;
  std::map<std::string, std::string> plots_;
  std::vector<std::string> met_;
  std::vector<std::string> misses_;
};

}  // namespace radarcal::experiments
