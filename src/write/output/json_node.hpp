#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <type_traits>
#include <utility>

#include "write/output/names.hpp"

namespace radarcal::io::stored {

using Json = nlohmann::json;

/// A value and its place in the file, for messages. One that is absent counts as null.
class Node {
 public:
  Node(const Json& json, std::string place) : json_(&json), place_(std::move(place)) {}

  bool is_null() const { return json_->is_null(); }
  bool has(const std::string& key) const { return json_->contains(key); }

  Node operator[](const std::string& key) const {
    static const Json kAbsent;
    expect(json_->is_object() || is_null(), "an object");
    const auto found = json_->find(key);
    return {found == json_->end() ? kAbsent : *found, place_.empty() ? key : place_ + "." + key};
  }

  std::string text() const {
    expect(json_->is_string(), "a string");
    return json_->get<std::string>();
  }
  std::string text_or_empty() const { return is_null() ? std::string() : text(); }

  double number() const {
    expect(json_->is_number(), "a number");
    return json_->get<double>();
  }
  std::optional<double> optional_number() const {
    return is_null() ? std::nullopt : std::optional(number());
  }

  std::uint64_t whole_number() const {
    expect(json_->is_number_unsigned(), "a whole number");
    return json_->get<std::uint64_t>();
  }

  std::optional<bool> flag() const {
    expect(json_->is_boolean() || is_null(), "true or false");
    return is_null() ? std::nullopt : std::optional(json_->get<bool>());
  }

  template <typename Enum>
  Enum choice() const {
    const std::optional<Enum> value = from_name<Enum>(text());
    expect(value.has_value(), "one of " + Json(names<Enum>()).dump());
    return *value;
  }

  /// What `read` makes of each element.
  template <typename Read, typename Item = std::decay_t<std::invoke_result_t<Read, const Node&>>>
  std::vector<Item> list(Read read) const {
    expect(json_->is_array() || is_null(), "a list");
    std::vector<Item> items;
    for (const Json& item : *json_) {
      items.push_back(std::invoke(read, Node(item, fmt::format("{}[{}]", place_, items.size()))));
    }
    return items;
  }

  template <std::size_t Count>
  std::array<double, Count> numbers() const {
    const std::vector<double> all = list(&Node::number);
    expect(all.size() == Count, fmt::format("a list of {} numbers", Count));
    std::array<double, Count> values{};
    std::copy(all.begin(), all.end(), values.begin());
    return values;
  }

  /// What `read` makes of each member.
  template <typename Read, typename Item = std::decay_t<std::invoke_result_t<Read, const Node&>>>
  std::map<std::string, Item> map(Read read) const {
    expect(json_->is_object() || is_null(), "an object");
    std::map<std::string, Item> items;
    for (const auto& item : json_->items()) {
      items.emplace(item.key(), std::invoke(read, (*this)[item.key()]));
    }
    return items;
  }

  void expect(bool holds, const std::string& expected) const {
    if (holds) return;
    throw InputError(fmt::format("{} {} {}; correct it, or run 'radarcal calibrate' again", place_,
                                 is_null() ? "is missing, and must be" : "must be", expected));
  }

 private:
  const Json* json_;
  std::string place_;
};

}  // namespace radarcal::io::stored
