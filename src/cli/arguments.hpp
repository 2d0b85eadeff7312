// A parsed command line, and the readings of its values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace radarcal::cli {

/// An option's value, or a part of it. A reading that fails throws InputError, which quotes the
/// whole option.
class Value {
 public:
  Value(std::string text, std::string option)
      : text_(std::move(text)), option_(std::move(option)) {}

  const std::string& text() const { return text_; }
  bool contains(char letter) const { return text_.find(letter) != std::string::npos; }

  double number() const;
  double positive() const;
  double not_negative() const;
  std::uint64_t whole(std::uint64_t most = UINT64_MAX) const;

  /// `names` are in the order of the enumeration's values.
  template <typename Enum = std::size_t>
  Enum choice(const std::vector<std::string>& names) const {
    return static_cast<Enum>(index_in(names));
  }

  /// What is before and after the first `separator`. Neither may be empty; `form` shows how it
  /// should look.
  std::pair<Value, Value> split(char separator, const std::string& form) const;
  std::vector<Value> comma_separated() const;
  /// From `VALUE` or `NAME=VALUE`. The name is empty if there is none.
  std::pair<std::string, Value> for_radar() const;

  [[noreturn]] void refuse(const std::string& expected) const;

 private:
  std::size_t index_in(const std::vector<std::string>& names) const;

  std::string text_;
  std::string option_;
};

struct Argument {
  std::string flag;         ///< empty for an operand
  std::string value;        ///< "true" or "false" for a switch
  std::string origin = {};  ///< its place in a --config file, to open a message; else empty
};

struct Arguments {
  std::vector<Argument> in_order;
  std::string command_line;  ///< as it could be typed into a shell

  std::vector<Value> all(const std::string& flag) const;
  /// All values, each split at its commas.
  std::vector<Value> all_parts(const std::string& flag) const;
  std::optional<Value> find(const std::string& flag) const;
  bool has(const std::string& flag) const { return find(flag).has_value(); }
  /// Empty if the option is absent.
  std::string text(const std::string& flag) const;
  std::vector<std::string> operands() const;
};

}  // namespace radarcal::cli
