// The parts of the report that are words and tables.
#include <fmt/ranges.h>

#include "write/output/names.hpp"
#include "write/report/headline.hpp"
#include "write/report/remarks.hpp"
#include "write/report/sections.hpp"

namespace radarcal::io::report {
namespace {

Html banner(std::string_view mood, std::string_view word, const Headline& headline) {
  Html details;
  for (const std::string& detail : headline.details) details += html("<p>{}</p>\n", detail);
  return html("<header class='{}'>\n<p id='status'>{}</p>\n<h1>{}</h1>\n{}</header>\n", mood, word,
              headline.sentence, details);
}

/// `otherwise` is the advice where there is no other.
Html lists_of(Remarks remarks, const char* otherwise) {
  if (remarks.advice.empty() && otherwise != nullptr) remarks.advice = {otherwise};
  return bullets("What to do next", remarks.advice) + bullets("Findings", remarks.findings);
}

Html cell_markup(const Cell& cell, const Unit& unit) {
  if (!cell.words) return quantity_cell(cell.quantity, unit);
  return html("<td class='{}'>{} <small>{}</small></td>",
              from_name<Verdict>(*cell.words) ? *cell.words : "plain", *cell.words, cell.remark);
}

}  // namespace

Html tables_markup(const std::vector<Table>& tables, const Palette& palette) {
  Html all;
  for (const Table& table : tables) {
    if (table.rows.empty()) continue;
    Html head = html("<th scope='col'>{}</th>", table.subject);
    for (const Table::Column& column : table.columns)
      head += html("<th scope='col'>{}</th>", column.heading());
    Html rows;
    for (const Table::Row& row : table.rows) {
      const std::size_t number = palette[row.name];
      rows += html("<tr><th scope='row'>{}</th>",
                   palette.has(row.name) ? marker_key(shape_of(number), colour_of(number), row.name)
                                         : marker_key(Shape::cross, "hollow ink", row.name));
      for (std::size_t i = 0; i < row.cells.size(); ++i)
        rows += cell_markup(row.cells[i], table.columns[i].unit);
      rows += html("</tr>\n");
    }
    all += html(
               "<div class='wide'><table class='{}'>\n<thead><tr>{}</tr></thead>\n"
               "<tbody>\n{}</tbody></table></div>\n",
               table.id, head, rows) +
           note(fmt::format("{}", fmt::join(table.notes, " ")));
  }
  return all;
}

Html overview(const Calibration& calibration, const NominalRig& nominal, const Palette& palette) {
  const bool ok = calibration.status == Status::ok;
  return banner(ok ? "good" : "unsure", name_of(calibration.status),
                headline_of(calibration, nominal)) +
         tables_markup(mounts_tables(calibration), palette) +
         lists_of(remarks_of(calibration, calibration.advice),
                  ok ? "Confirm the result on another drive with radarcal check, and put it to use "
                       "with radarcal export."
                     : nullptr);
}

Html overview(const Check& check, const Palette& palette) {
  const bool holds = check.verdict == Verdict::holds;
  const char* mood = holds ? "good" : check.verdict == Verdict::moved ? "bad" : "unsure";
  return banner(mood, name_of(check.verdict), headline_of(check)) +
         tables_markup({changes_table(check)}, palette) +
         lists_of(remarks_of(check.calibration, check.advice),
                  holds ? "Keep the stored calibration." : nullptr);
}

Html alternatives_section(const Calibration& calibration, const Palette& palette) {
  Html content;
  int number = 0;
  for (const Alternative& alternative : calibration.alternatives) {
    content += html("<h3>Alternative {}</h3>\n<p>{}</p>\n", ++number, alternative.reason) +
               tables_markup(mounts_tables(alternative, calibration), palette);
  }
  return calibration.status == Status::ambiguous
             ? section("alternatives", "The answers that fit the data", content)
             : folded_section("alternatives", "Answers that were ruled out", content);
}

}  // namespace radarcal::io::report
