// A result or a check for a terminal.

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "explain/check.hpp"
#include "radarcal/io/write.hpp"
#include "write/output/escape.hpp"
#include "write/output/names.hpp"
#include "write/report/headline.hpp"
#include "write/report/remarks.hpp"
#include "write/report/tables.hpp"

namespace radarcal::io {
namespace report {
namespace {

std::string plain(const Cell& cell, const Unit& unit) {
  if (cell.words && cell.remark.empty()) return *cell.words;
  if (cell.words) return cell.words->empty() ? cell.remark : *cell.words + " (" + cell.remark + ")";
  if (!cell.quantity) return "-";
  const double margin = margin_of(cell.quantity);
  return fixed(cell.quantity->value * unit.per_si, unit.decimals) +
         (margin > 0 ? " ± " + rounded_up(margin, unit) : "");
}

/// The names, aligned left, and the columns from `first` to before `end`, aligned right.
std::string aligned(const Table& table, std::size_t first, std::size_t end) {
  std::vector<std::vector<std::string>> lines = {{table.subject}};
  for (std::size_t i = first; i < end; ++i) lines[0].push_back(escape(table.columns[i].heading()));
  for (const Table::Row& row : table.rows) {
    lines.push_back({escape(row.name)});
    for (std::size_t i = first; i < end; ++i)
      lines.back().push_back(plain(row.cells[i], table.columns[i].unit));
    if (lines.back().back().empty()) lines.pop_back();
  }
  std::vector<std::size_t> widths(lines.front().size());
  for (const auto& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i)
      widths[i] = std::max(widths[i], count_characters(line[i]));
  }
  std::string text = "\n";
  for (const auto& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) {
      const std::string padding(widths[i] - count_characters(line[i]), ' ');
      text += i == 0 ? "  " + line[i] + padding : "   " + padding + line[i];
    }
    text += '\n';
  }
  return text;
}

std::string as_lines(const std::vector<std::string>& items, const char* indent = "") {
  std::string text;
  for (const std::string& item : items) text += indent + escape(item) + "\n";
  return text;
}

std::string plain(const std::vector<Table>& tables) {
  constexpr std::size_t kWidest = 100;  // characters
  std::string text;
  std::vector<std::string> notes;
  bool has_dash = false;
  for (const Table& table : tables) {
    if (table.rows.empty()) continue;
    const std::size_t count = table.columns.size();
    const auto wrap = static_cast<std::size_t>(
        std::ranges::find(table.columns, true, &Table::Column::may_wrap) - table.columns.begin());
    const std::string whole = aligned(table, 0, count);
    // A lone yaw is not worth a table of its own.
    const bool fits = wrap == count || wrap < 3 || whole.find('\n', 1) <= kWidest;
    text += fits ? whole : aligned(table, 0, wrap) + aligned(table, wrap, count);
    notes.insert(notes.end(), table.notes.begin(), table.notes.end());
    has_dash = has_dash || whole.find(" - ") != std::string::npos ||
               whole.find(" -\n") != std::string::npos;
  }
  if (has_dash) notes.emplace_back("A dash is undetermined.");
  return text + (notes.empty() ? "" : "\n") + as_lines(notes);
}

std::string plain(const Headline& headline) {
  return escape(headline.sentence) + "\n" + as_lines(headline.details);
}

std::string plain(const Remarks& remarks) {
  const auto list = [](const std::string& title, const std::vector<std::string>& items) {
    return items.empty() ? "" : "\n" + title + ":\n" + as_lines(items, "  - ");
  };
  return list("Findings", remarks.findings) + list("Advice", remarks.advice);
}

/// Of a long history, the newest drives and those that follow a step.
std::string history_of(const Check& check) {
  constexpr std::size_t kNewest = 15;
  if (check.history.size() < 2) return {};
  Table table{.columns = {{"start"}, {"verdict"}}, .subject = "drive"};
  for (const RadarCheck& radar : check.radars) table.columns.push_back({radar.name, kDegrees});
  for (std::size_t d = 0; d < check.history.size(); ++d) {
    const auto steps = [&](const RadarCheck& one) { return one.step && one.step->drive == d; };
    if (d + kNewest < check.history.size() && std::ranges::none_of(check.radars, steps)) continue;
    const HistoryEntry& entry = check.history[d];
    const std::string date = date_of(entry.start_time);
    table.rows.push_back({drive_name(entry), {date.empty() ? "-" : date, name_of(entry.verdict)}});
    for (const RadarCheck& radar : check.radars) {
      const auto then = std::ranges::find(entry.radars, radar.name, &RadarCheck::name);
      table.rows.back().cells.emplace_back(then == entry.radars.end() ? Quantity()
                                                                      : then->yaw_change);
    }
  }
  return fmt::format("\nThat is the newest of {} drives. The changes of yaw over time:\n",
                     check.history.size()) +
         aligned(table, 0, table.columns.size());
}

}  // namespace
}  // namespace report

std::string summary(const Result& result) {
  using namespace report;
  const Calibration& calibration = result.calibration;
  const bool is_ambiguous = calibration.status == Status::ambiguous;
  std::string text = plain(headline_of(calibration, nominal_rig(result)));
  text[0] = static_cast<char>(std::tolower(text[0]));
  text.insert(0, calibration.status == Status::ok ? "OK: "
                 : is_ambiguous                   ? "Ambiguous: "
                                                  : "Undetermined: ");
  std::vector<Table> tables = mounts_tables(calibration);
  tables.push_back(clocks_table(calibration));
  text += plain(tables);
  // The alternatives to an answer that stands were ruled out, and would only distract.
  for (const Alternative& alternative : calibration.alternatives) {
    if (!is_ambiguous) break;
    text += "\nAnother answer: " + escape(alternative.reason) + "\n" +
            plain(mounts_tables(alternative, calibration));
  }
  return text + plain(remarks_of(calibration, calibration.advice));
}

std::string summary(const Calibration& calibration) { return summary(Result{calibration, {}}); }

std::string summary(const Check& check) {
  using namespace report;
  std::string text = plain(headline_of(check)) + plain(std::vector{changes_table(check)});
  if (check.mean_velocity_error)
    text += fmt::format("Mean velocity error: {:.3f} m/s.\n", *check.mean_velocity_error);
  return text + history_of(check) + plain(remarks_of(check.calibration, check.advice));
}

}  // namespace radarcal::io
