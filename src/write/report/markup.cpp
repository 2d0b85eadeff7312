#include "write/report/markup.hpp"

#include <algorithm>
#include <cmath>

#include <array>
#include "write/output/escape.hpp"

namespace radarcal::io::report {
namespace {

bool is_determined(const Quantity& quantity) {
  return quantity && std::isfinite(quantity->value + quantity->low + quantity->high);
}

/// Rounded outwards, so that it never looks narrower than it is. Empty for an exact value.
std::string interval_of(const Estimate& estimate, const Unit& unit) {
  if (estimate.low == estimate.high) return {};
  constexpr double kSlack = 1e-6;
  const double steps = std::pow(10, unit.decimals);
  const double low = std::floor(estimate.low * unit.per_si * steps + kSlack) / steps;
  const double high = std::ceil(estimate.high * unit.per_si * steps - kSlack) / steps;
  return fixed(low, unit.decimals) + " to " + fixed(high, unit.decimals);
}

/// Sets options such as --yaw-rate as code, which is not broken at its hyphens.
Html prose(std::string_view plain) {
  Html result;
  for (std::size_t at = plain.find("--"); at != std::string_view::npos; at = plain.find("--")) {
    const std::size_t end =
        std::min(plain.find_first_not_of("-abcdefghijklmnopqrstuvwxyz", at), plain.size());
    result += html("{}<code>{}</code>", plain.substr(0, at), plain.substr(at, end - at));
    plain.remove_prefix(end);
  }
  return result + text(plain);
}

}  // namespace

Html text(std::string_view plain) {
  constexpr std::string_view kSpecial = "&<>\"'";
  constexpr std::array kEntities = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
  Html result;
  for (const char byte : escape_lines(plain)) {
    const std::size_t special = kSpecial.find(byte);
    special < kSpecial.size() ? result.source += kEntities[special] : result.source += byte;
  }
  return result;
}

std::string describe(const Quantity& quantity, const Unit& unit) {
  if (!is_determined(quantity)) return "undetermined";
  const std::string interval = interval_of(*quantity, unit);
  return fixed(quantity->value * unit.per_si, unit.decimals) + unit.symbol +
         (interval.empty() ? "" : " (" + interval + ")");
}

Html quantity_cell(const Quantity& quantity, const Unit& unit) {
  if (!is_determined(quantity)) return html("<td class='absent'>undetermined</td>");
  return html("<td><b>{}</b> <small>{}</small></td>",
              fixed(quantity->value * unit.per_si, unit.decimals), interval_of(*quantity, unit));
}

Html section(std::string_view id, std::string_view title, const Html& content) {
  if (content.empty()) return {};
  return html("<section id='{}'>\n<h2>{}</h2>\n{}</section>\n", id, title, content);
}

Html folded_section(std::string_view id, std::string_view title, const Html& content) {
  if (content.empty()) return {};
  return html(
      "<section id='{}'>\n<details><summary><h2>{}</h2></summary>\n{}</details></section>\n", id,
      title, content);
}

Html figure(const Html& content, std::string_view caption) {
  if (content.empty()) return {};
  return html("<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n", content, caption);
}

Html grid(int columns, const Html& panels) {
  if (panels.empty()) return {};
  return html("<div class='grid of{}'>\n{}</div>\n", columns, panels);
}

Html bullets(std::string_view title, const std::vector<std::string>& items) {
  if (items.empty()) return {};
  Html list;
  for (const std::string& item : items) list += html("<li>{}</li>\n", prose(item));
  return (title.empty() ? Html() : html("<h3>{}</h3>\n", title)) + html("<ul>\n{}</ul>\n", list);
}

Html note(std::string_view plain) {
  return plain.empty() ? Html() : html("<p class='note'>{}</p>\n", plain);
}

}  // namespace radarcal::io::report
