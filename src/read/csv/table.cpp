#include "read/csv/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "read/csv/csv.hpp"
#include "read/input/text.hpp"
#include "read/source.hpp"

namespace radarcal::io::csv {
namespace {

constexpr std::size_t kLinesAboveHeader = 1000;
constexpr std::size_t kBytesAboveHeader = std::size_t{64} << 10;

constexpr std::size_t kSampleRows = 4000;
constexpr std::size_t kSampleCells = 200'000;
constexpr std::size_t kSampleBytes = std::size_t{8} << 20;

/// Walks through lines without consuming them.
class LookAhead {
 public:
  explicit LookAhead(TextReader& text) : text_(text) {}

  /// With its '\n'; empty at the end. It is valid until the next call.
  std::string_view next() {
    if (offset_ == text_.lines().size() && !text_.extend()) return {};
    const std::string_view rest = text_.lines().substr(offset_);
    const std::string_view line = rest.substr(0, rest.find('\n') + 1);
    offset_ += line.size();
    ++count_;
    return line;
  }

  std::size_t offset() const { return offset_; }
  std::size_t count() const { return count_; }

 private:
  TextReader& text_;
  std::size_t offset_ = 0;
  std::size_t count_ = 0;
};

bool is_value(const std::string& cell) {
  const auto is_finite = [](std::optional<double> value) { return value && std::isfinite(*value); };
  return is_finite(parse_stamp(cell, '.', 0)) || is_finite(parse_number(cell, ','));
}

std::size_t count_values(const Cells& cells) {
  return static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_value));
}

/// A line as a header, under the separator that suits it best.
struct Candidate {
  Cells cells;
  char separator = ',';
  std::size_t known = 0;  ///< cells with a usual name
  std::size_t end = 0;    ///< the offset of the next line
  std::size_t line = 0;
  bool is_too_wide = false;
  bool holds_matrices = false;
};

Candidate as_header(std::string_view line, const InputOptions& options) {
  const auto is_known = [&](const std::string& cell) {
    return is_known_field(cell) ||
           std::any_of(options.columns.begin(), options.columns.end(), [&](const auto& chosen) {
             return lower_case(chosen.second) == lower_case(cell);
           });
  };
  std::string text(line);
  text.erase(0, text.find_first_not_of("#%"));  // NumPy and MATLAB write the header as a comment.
  Candidate best;
  Cells cells;
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    if (separator == ' ' && !best.cells.empty()) break;
    if (split_row(text, separator, cells) == 0 || cells.size() < 2) continue;
    if (cells.size() > kMostColumns) return {.is_too_wide = separator != ' '};
    const std::size_t values = count_values(cells);
    if (3 * values > cells.size()) continue;
    const auto known =
        static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_known));
    if (values > known / 2) continue;
    if (std::pair(known, cells.size()) > std::pair(best.known, best.cells.size())) {
      best = {cells, separator, known};
    }
  }
  return best;
}

bool is_row_under(std::string_view line, const Candidate& header) {
  Cells cells;
  return !header.cells.empty() && split_row(line, header.separator, cells) > 0 &&
         !is_remark(cells) && count_values(cells) >= 2 &&
         (header.separator != ' ' ||
          (cells.size() == header.cells.size() && 2 * count_values(cells) > cells.size()));
}

/// The header that TUM's or KITTI's rows imply, the latter perhaps with a stamp in front.
std::optional<Candidate> implied_header(std::string_view line, const std::string& where) {
  Cells cells;
  for (const char separator : {';', '\t', ',', ' '}) {
    if (split_row(line, separator, cells) == 0) continue;
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (count_values(cells) != cells.size()) continue;
    if (cells.size() == 12 || cells.size() == 13) {
      Cells names = {"r11", "r12", "r13", "x", "r21", "r22", "r23", "y", "r31", "r32", "r33", "z"};
      if (cells.size() == 13) names.insert(names.begin(), "t");
      return Candidate{.cells = names, .separator = separator, .holds_matrices = true};
    }
    if (cells.size() != 8) continue;
    constexpr std::size_t kNanosecondDigits = 19;
    if (separator == ',' && cells[0].size() == kNanosecondDigits &&
        cells[0].find('.') == std::string::npos) {
      throw InputError(where +
                       ": has no header, and qw may come first, as in EuRoC's files, or last, as "
                       "in TUM's; add the line t,x,y,z,qw,qx,qy,qz or t,x,y,z,qx,qy,qz,qw");
    }
    return Candidate{{"t", "x", "y", "z", "qx", "qy", "qz", "qw"}, separator};
  }
  return std::nullopt;
}

/// The header that `--fields` gives to rows of as many numbers.
std::optional<Candidate> given_header(std::string_view line, const InputOptions& options) {
  Cells names;
  Cells cells;
  if (!options.fields || split_row(*options.fields + '\n', ',', names) == 0) return std::nullopt;
  for (const char separator : {';', '\t', ',', ' '}) {
    if (split_row(line, separator, cells) > 0 && cells.size() == names.size() && names.size() > 1 &&
        count_values(cells) == names.size()) {
      return Candidate{names, separator};
    }
  }
  return std::nullopt;
}

[[noreturn]] void refuse_as_no_table(const TextReader& text, const std::string& where,
                                     bool may_be_trajectory) {
  const std::string_view start = text.lines().substr(0, 4096);
  const auto refuse = [&](std::string_view reason) {
    throw NothingToRead(fmt::format("{}: {}", where, reason));
  };
  if (start.starts_with("PK\x03\x04")) {
    refuse("is a zip archive or a spreadsheet; unpack it, or save it as CSV");
  }
  if (is_binary(start)) {
    throw NoText(where +
                 ": is in no format that radarcal reads. If it is a table, save it as UTF-8; "
                 "UTF-16 needs a byte-order mark");
  }
  if (text.stopped_at_long_line()) refuse("has a line of over 1 MiB, so it is no table");
  if (start.find_first_not_of(" \t\n") == std::string_view::npos) {
    refuse(text.is_cut_short() ? "is cut short before its first line" : "is empty");
  }
  if (may_be_trajectory)
    refuse(
        "has no header such as t,x,y,z,qx,qy,qz,qw, and its rows are not just the 8 numbers of TUM "
        "or the 12 of KITTI");
  throw NothingToRead(
      where + ": is text, but has no header such as t,range,azimuth,doppler above rows of numbers");
}

/// Titles and remarks may stand above the header, so the best-known line before the rows wins.
Candidate find_header(TextReader& text, const std::string& where, const InputOptions& options,
                      bool may_be_trajectory) {
  LookAhead ahead(text);
  Candidate best;
  Candidate unfamiliar;  // stands above rows but has no usual names, so a message can list them
  Candidate previous;
  std::size_t last_prose = 0;
  while (ahead.count() < kLinesAboveHeader && ahead.offset() < kBytesAboveHeader) {
    const std::string_view line = ahead.next();
    if (line.empty()) break;
    if (best.known >= 2 && is_row_under(line, best)) return best;
    if (std::optional<Candidate> implied = !unfamiliar.cells.empty() ? std::nullopt
                                           : may_be_trajectory       ? implied_header(line, where)
                                                                     : given_header(line, options);
        implied && previous.cells.size() != implied->cells.size()) {
      implied->end = ahead.offset() - line.size();
      implied->line = ahead.count() - 1;
      return *implied;
    }
    if (unfamiliar.cells.empty() && is_row_under(line, previous)) unfamiliar = previous;
    if (is_binary(line) && best.known < 2) break;
    previous = as_header(line, options);
    if (previous.is_too_wide) {
      throw NothingToRead(fmt::format("{}: line {}: has over {} columns, the limit", where,
                                      ahead.count(), kMostColumns));
    }
    // A remark names no columns, however many words it has.
    if (may_be_trajectory && line.starts_with('#') && previous.known < 2) previous = {};
    previous.end = ahead.offset();
    previous.line = ahead.count();
    // Prose splits at spaces too, so it never displaces a header with a proper separator.
    const auto merit = [](const Candidate& c) {
      return std::pair(c.known >= 2 && c.separator != ' ', c.known);
    };
    if (merit(previous) >= merit(best)) best = previous;
    if (previous.separator == ' ') last_prose = previous.line;
  }
  // A header with no rows, or none that can be read, unless it is merely quoted in a text.
  if (best.known >= 2 && best.line > last_prose) return best;
  if (unfamiliar.cells.empty()) refuse_as_no_table(text, where, may_be_trajectory);
  return unfamiliar;
}

std::string_view without_brackets(std::string_view unit) {
  const bool enclosed = unit.size() >= 2 && (unit.front() == '[' || unit.front() == '(');
  return enclosed ? unit.substr(1, unit.size() - 2) : unit;
}

bool is_unit(std::string_view cell) {
  const auto roles = {Role::t, Role::range, Role::azimuth, Role::doppler, Role::yaw_rate};
  return std::any_of(roles.begin(), roles.end(),
                     [&](Role role) { return unit_factor(role, cell); });
}

void take_units_row(TextReader& text, Table& table) {
  LookAhead ahead(text);
  const std::string line(ahead.next());
  Cells units;
  if (line.empty() || split_row(line, table.separator, units) == 0) return;
  const auto is_dash = [](const std::string& cell) { return cell.empty() || cell == "-"; };
  const bool has_units = count_values(units) == 0 && units != table.header &&
                         std::any_of(units.begin(), units.end(), is_unit);
  if (!has_units && !std::all_of(units.begin(), units.end(), is_dash)) return;
  for (std::size_t i = 0; i < std::min(units.size(), table.names.size()); ++i) {
    const std::string_view unit = without_brackets(units[i]);
    if (!unit.empty() && unit != "-" && table.names[i].find_first_of("[(") == std::string::npos) {
      table.names[i] += fmt::format(" [{}]", unit);
    }
  }
  text.consume(ahead.offset());
  table.units = units;
  ++table.first_line;
}

/// Counts the first radar's rows, stamps and frames, until they show how far apart its scans are.
class StepWatcher {
 public:
  explicit StepWatcher(const FieldFinder& finder)
      : sensor_(finder.locate(Role::sensor)),
        stamp_(finder.locate(Role::t)),
        frame_(finder.locate(Role::frame)) {}

  /// True if the row begins one of the first few scans.
  bool add(const Cells& row) {
    if (sensor_ && rows_ == 0) first_radar_ = row[*sensor_];
    if (sensor_ && row[*sensor_] != first_radar_) return false;
    ++rows_;
    const bool is_new_stamp = stamp_ && stamps_.insert(row[*stamp_]).second;
    const bool is_new_frame = frame_ && frames_.insert(row[*frame_]).second;
    return (is_new_stamp && stamps_.size() <= kScans) || (is_new_frame && frames_.size() <= kScans);
  }

  bool has_seen_enough() const {
    const bool stamps_mark_scans = stamp_ && rows_ >= 3 * stamps_.size();
    return (!stamp_ || stamps_.size() >= kScans) &&
           (!frame_ || frames_.size() >= kScans || stamps_mark_scans);
  }

 private:
  static constexpr std::size_t kScans = 4;
  std::optional<std::size_t> sensor_;
  std::optional<std::size_t> stamp_;
  std::optional<std::size_t> frame_;
  std::string first_radar_;
  std::size_t rows_ = 0;
  std::set<std::string> stamps_;
  std::set<std::string> frames_;
};

void sample_text(TextReader& text, Table& table, const InputOptions& options, bool live) {
  LookAhead ahead(text);
  const auto next_row = [&](Cells& cells) {
    const std::string_view line = ahead.offset() < kSampleBytes ? ahead.next() : "";
    if (line.empty()) return false;
    if (split_row(line, table.separator, cells) == 0 || is_remark(cells)) cells.clear();
    return true;
  };
  take_sample(next_row, table, options, live);
}

/// R writes row numbers with no name above them.
bool has_unnamed_index(const Table& table) {
  if (table.sample.size() < 2 || table.sample[0].back().empty()) return false;
  const std::optional<double> first = parse_number(table.sample[0][0], '.');
  const std::optional<double> second = parse_number(table.sample[1][0], '.');
  return first && second && (*first == 0 || *first == 1) && *second == *first + 1;
}

char decimal_mark_of(const Table& table) {
  constexpr std::size_t kRows = 200;
  std::size_t commas = 0;
  std::size_t points = 0;
  for (std::size_t row = 0; row < std::min(kRows, table.sample.size()); ++row) {
    for (const std::string& cell : table.sample[row]) {
      const std::size_t mark = cell.find_last_of(".,");
      if (mark == std::string::npos || !parse_number(cell, cell[mark])) continue;
      ++(cell[mark] == ',' ? commas : points);
    }
  }
  return commas > points ? ',' : '.';
}

}  // namespace

std::vector<double> Table::sampled(const Field& field) const {
  std::vector<double> values;
  values.reserve(sample.size());
  for (const Cells& row : sample) {
    values.push_back(parse_number(row[field.index], decimal_mark)
                         .value_or(std::numeric_limits<double>::quiet_NaN()));
  }
  return values;
}

// The first rows; and where scans are so large that these show no step, the rows that begin one.
void take_sample(const std::function<bool(Cells&)>& next_row, Table& table,
                 const InputOptions& options, bool live) {
  const std::size_t most_rows = std::min(kSampleRows, kSampleCells / table.names.size());
  StepWatcher watcher(FieldFinder(table.names, options, table.where));
  for (Cells cells;;) {
    const bool is_full = table.sample.size() >= most_rows;
    if (watcher.has_seen_enough() && (is_full || (live && !table.sample.empty()))) return;
    if (!next_row(cells)) return;
    if (std::none_of(cells.begin(), cells.end(), is_value)) continue;
    cells.resize(table.names.size() + 1);
    if (watcher.add(cells) || !is_full) table.sample.push_back(cells);
  }
}

Table open_table(TextReader& text, const std::string& where, const InputOptions& options, bool live,
                 bool may_be_trajectory) {
  const Candidate header = find_header(text, where, options, may_be_trajectory);
  text.consume(header.end);
  Table table{.where = where,
              .separator = header.separator,
              .header = header.cells,
              .names = header.cells,
              .first_line = header.line + 1,
              .header_line = header.line,
              .holds_matrices = header.holds_matrices};
  take_units_row(text, table);
  sample_text(text, table, options, live);
  if (has_unnamed_index(table)) {
    table.names.insert(table.names.begin(), "");
    table.sample.clear();
    sample_text(text, table, options, live);
  }
  table.decimal_mark = decimal_mark_of(table);
  return table;
}

}  // namespace radarcal::io::csv
