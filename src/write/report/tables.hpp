// The tables of a result as values, which the summary and the report each set in their own way.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "radarcal/check.hpp"
#include "support/angles.hpp"

namespace radarcal::io::report {

/// How one kind of quantity is shown.
struct Unit {
  const char* symbol = "";
  double per_si = 1;
  int decimals = 0;
};

inline constexpr Unit kDegrees{"°", degrees(1), 2};
inline constexpr Unit kMetres{" m", 1, 3};
inline constexpr Unit kSeconds{" s", 1, 3};
inline constexpr Unit kFactor{"", 1, 4};

/// Never a negative zero.
std::string fixed(double value, int decimals);
/// In the unit and rounded up, so that an interval never looks narrower than it is.
std::string rounded_up(double width, const Unit& unit);
/// From the value to the farther end of its interval; zero if it is undetermined.
double margin_of(const Quantity& quantity);
/// Names such as "left" and "right" would otherwise be read as part of the sentence.
std::string in_quotes(const std::string& name);

/// A quantity in its column's unit, or else words with a remark.
struct Cell {
  Cell(const Quantity& value) : quantity(value) {}
  Cell(std::string text, std::string more = {}) : words(std::move(text)), remark(std::move(more)) {}

  Quantity quantity;
  std::optional<std::string> words;
  std::string remark;
};

struct Table {
  struct Column {
    std::string name;
    Unit unit = {};
    bool is_optional = false;
    bool may_wrap = false;  ///< a table that is too wide for a terminal is parted before it

    std::string heading() const;
  };
  struct Row {
    std::string name;
    std::vector<Cell> cells;
  };

  std::string id;
  std::vector<Column> columns;
  std::vector<Row> rows = {};
  std::vector<std::string> notes = {};
  std::string subject = "radar";  ///< the heading of the rows' names

  /// Without the optional columns that have nothing to show, and without rows if that leaves none.
  Table pruned() const;
};

/// Whether any radar has a roll, a pitch or a height.
bool is_in_space(const std::vector<RadarCalibration>& radars);
/// "the vehicle's frame".
std::string frame_in_words(const Calibration& calibration);

/// Rotations, positions and time offsets first, and then what stands in for any of them.
std::vector<Table> mounts_tables(const Calibration& calibration);
/// Another answer's mounts.
std::vector<Table> mounts_tables(const Alternative& alternative, const Calibration& calibration);
/// The clocks that drift or jump, and those of the other sensors in later drives.
Table clocks_table(const Calibration& calibration);
Table changes_table(const Check& check);

}  // namespace radarcal::io::report
