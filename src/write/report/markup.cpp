#include "write/report/markup.hpp"

#include <algorithm>
#include <cmath>

#include "write/output/escape.hpp"

namespace radarcal::io::report {
namespace {

bool is_determined(const Quantity& quantity) {
  return quantity && std::isfinite(quantity->value + quantity->low + quantity->high);
}

std::string value_of(const Estimate& estimate, const Unit& unit) {
  return fixed(estimate.value * unit.per_si, unit.decimals);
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
  Html result;
  for (const char byte : escape_lines(plain)) {
    switch (byte) {
      case '&':
        result.source += "&amp;";
        break;
      case '<':
        result.source += "&lt;";
        break;
      case '>':
        result.source += "&gt;";
        break;
      case '"':
        result.source += "&quot;";
        break;
      case '\'':
        result.source += "&#39;";
        break;
      default:
        result.source += byte;
    }
  }
  return result;
}

std::string in_quotes(const std::string& name) { return "“" + name + "”"; }

std::string fixed(double value, int decimals) {
  if (!std::isfinite(value)) return "–";
  const std::string digits = fmt::format("{:.{}f}", value, decimals);
  const bool zero = digits.find_first_not_of("-0.") == std::string::npos;
  return zero && digits.front() == '-' ? digits.substr(1) : digits;
}

std::string describe(const Quantity& quantity, const Unit& unit) {
  if (!is_determined(quantity)) return "not determined";
  const std::string interval = interval_of(*quantity, unit);
  return value_of(*quantity, unit) + unit.symbol + (interval.empty() ? "" : " (" + interval + ")");
}

Html quantity_cell(const Quantity& quantity, const Unit& unit) {
  if (!is_determined(quantity)) return html("<td class='absent'>not determined</td>");
  return html("<td><b>{}</b> <small>{}</small></td>", value_of(*quantity, unit),
              interval_of(*quantity, unit));
}

Html section(std::string_view id, std::string_view title, const Html& content) {
  if (content.empty()) return {};
  return html("<section id='{}'>\n<h2>{}</h2>\n{}</section>\n", id, title, content);
}

Html figure(const Html& content, std::string_view caption) {
  if (content.empty()) return {};
  return html("<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n", content, caption);
}

Html grid(int columns, const Html& panels) {
  if (panels.empty()) return {};
  return html("<div class='grid of{}'>\n{}</div>\n", columns, panels);
}

Html table(std::string_view id, const std::vector<std::string>& headings, const Html& rows) {
  if (rows.empty()) return {};
  Html head;
  for (const std::string& heading : headings) head += html("<th scope='col'>{}</th>", heading);
  return html(
      "<div class='wide'><table id='{}'>\n<thead><tr>{}</tr></thead>\n<tbody>\n{}</tbody>"
      "</table></div>\n",
      id, head, rows);
}

Html bullets(std::string_view title, const std::vector<std::string>& items) {
  if (items.empty()) return {};
  Html list;
  for (const std::string& item : items) list += html("<li>{}</li>\n", prose(item));
  return html("<h3>{}</h3>\n<ul>\n{}</ul>\n", title, list);
}

Html note(std::string_view plain) {
  return plain.empty() ? Html() : html("<p class='note'>{}</p>\n", plain);
}

}  // namespace radarcal::io::report
