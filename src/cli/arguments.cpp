#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string_view>

#include "workflow/settings.hpp"

namespace radarcal::cli {
namespace {

template <typename Number>
std::optional<Number> to_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const char* const end = text.data() + text.size();
  Number number{};
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

}  // namespace

double Value::number() const {
  const std::optional<double> value = to_number<double>(text_);
  if (!value || !std::isfinite(*value)) refuse("a number");
  return *value;
}

double Value::positive() const {
  if (number() <= 0) refuse("a number above 0");
  return number();
}

double Value::not_negative() const {
  if (number() < 0) refuse("a number of 0 or more");
  return number();
}

std::uint64_t Value::whole(std::uint64_t most) const {
  const std::optional<std::uint64_t> value = to_number<std::uint64_t>(text_);
  if (!value || *value > most) refuse(fmt::format("a whole number from 0 to {}", most));
  return *value;
}

std::size_t Value::index_in(const std::vector<std::string>& names) const {
  return workflow::index_of(text_, names, option_);
}

std::pair<Value, Value> Value::split(char separator, const std::string& form) const {
  const std::size_t at = text_.find(separator);
  if (at == std::string::npos || at == 0 || at + 1 == text_.size()) refuse(form);
  return {Value(text_.substr(0, at), option_), Value(text_.substr(at + 1), option_)};
}

std::vector<Value> Value::comma_separated() const {
  std::vector<Value> parts;
  for (std::size_t start = 0; start <= text_.size();) {
    const std::size_t end = std::min(text_.find(',', start), text_.size());
    parts.emplace_back(text_.substr(start, end - start), option_);
    start = end + 1;
  }
  return parts;
}

std::pair<std::string, Value> Value::for_radar() const {
  if (!contains('=')) return {"", *this};
  const auto [name, value] = split('=', "VALUE or NAME=VALUE");
  return {name.text(), value};
}

void Value::refuse(const std::string& expected) const {
  throw InputError(fmt::format("{}: expected {}, not '{}'", option_, expected, text_));
}

std::vector<Value> Arguments::all(const std::string& flag) const {
  std::vector<Value> values;
  for (const Argument& argument : in_order) {
    if (argument.flag != flag) continue;
    values.emplace_back(argument.value, argument.origin + flag + " " + argument.value);
  }
  return values;
}

std::vector<Value> Arguments::all_parts(const std::string& flag) const {
  std::vector<Value> parts;
  for (const Value& value : all(flag)) {
    for (const Value& part : value.comma_separated()) parts.push_back(part);
  }
  return parts;
}

std::optional<Value> Arguments::find(const std::string& flag) const {
  const std::vector<Value> values = all(flag);
  return values.empty() ? std::nullopt : std::optional(values.back());
}

std::string Arguments::text(const std::string& flag) const {
  const std::optional<Value> value = find(flag);
  return value ? value->text() : std::string();
}

std::vector<std::string> Arguments::operands() const {
  std::vector<std::string> texts;
  for (const Value& value : all("")) texts.push_back(value.text());
  return texts;
}

}  // namespace radarcal::cli
