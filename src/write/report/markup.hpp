// HTML in which every string is text unless it came from html().
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "write/report/tables.hpp"

namespace radarcal::io::report {

struct Html {
  std::string source;

  bool empty() const { return source.empty(); }
  Html& operator+=(const Html& more) {
    source += more.source;
    return *this;
  }
  friend Html operator+(Html first, const Html& second) {
    first += second;
    return first;
  }
};

/// Safe between tags and in a quoted attribute.
Html text(std::string_view plain);

template <typename Value>
auto as_markup(const Value& value) {
  if constexpr (std::is_arithmetic_v<Value>) {
    return value;
  } else if constexpr (std::is_same_v<Value, Html>) {
    return std::string_view(value.source);
  } else {
    return text(value).source;
  }
}

/// Fills a literal pattern as fmt does, and escapes every string among the values.
template <typename... Values>
Html html(const char* pattern, const Values&... values) {
  return {fmt::format(fmt::runtime(pattern), as_markup(values)...)};
}

/// "1.23° (1.10 to 1.36)", or "undetermined".
std::string describe(const Quantity& quantity, const Unit& unit);
/// A table's cell: the value over its interval.
Html quantity_cell(const Quantity& quantity, const Unit& unit);

/// Each of these is empty when its content is.
Html section(std::string_view id, std::string_view title, const Html& content);
/// Shows its title alone until it is clicked.
Html folded_section(std::string_view id, std::string_view title, const Html& content);
Html figure(const Html& content, std::string_view caption);
Html grid(int columns, const Html& panels);

Html bullets(std::string_view title, const std::vector<std::string>& items);
Html note(std::string_view plain);

}  // namespace radarcal::io::report
