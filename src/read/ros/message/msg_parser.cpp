#include <algorithm>
#include <charconv>

#include "read/input/primitive.hpp"
#include "read/input/text.hpp"
#include "read/ros/message/definition.hpp"
#include "read/ros/topic.hpp"

namespace radarcal::io::ros {
namespace {

/// Takes everything before the first of `stops` off the front of `text`.
std::string_view take_until(std::string_view& text, std::string_view stops) {
  const std::string_view taken = text.substr(0, text.find_first_of(stops));
  text.remove_prefix(taken.size());
  return taken;
}

std::string resolve(std::string_view type, std::string_view owner, bool is_ros1) {
  type = take_until(type, "<");  // a string's bound does not change its layout
  if (is_ros1 && type == "Header") return "std_msgs/Header";
  if (is_ros1 && type == "byte") return "int8";
  if (primitive_named(type) || type == "time" || type == "duration") return std::string(type);
  if (type.find('/') != std::string_view::npos) return short_type_name(type);
  return std::string(owner.substr(0, owner.find('/') + 1)).append(type);
}

/// "type[length] name default". Empty for a constant, which takes no room in a message.
std::optional<Member> parse_member(std::string_view line, std::string_view owner, bool is_ros1) {
  std::string_view rest = line;
  std::string_view type = take_until(rest, " \t");
  rest = trimmed(rest);
  Member member{.name = std::string(take_until(rest, " \t="))};
  if (trimmed(rest).starts_with('=')) return std::nullopt;

  member.type = resolve(take_until(type, "["), owner, is_ros1);
  if (member.name.empty() || (!type.empty() && !type.ends_with(']'))) {
    throw Unsuitable("its definition has a line that is no field: '" + printable(line) + "'");
  }
  if (type == "[]" || type.starts_with("[<=")) {
    member.shape = Member::Shape::sequence;
  } else if (!type.empty()) {
    member.shape = Member::Shape::fixed_array;
    member.length = parse_length(type.substr(1, type.size() - 2));
  }
  return member;
}

}  // namespace

std::string short_type_name(std::string_view type) {
  const std::size_t first = type.find('/');
  if (first == std::string_view::npos) return std::string(type);
  return std::string(type.substr(0, first)).append(type.substr(type.rfind('/')));
}

std::uint32_t parse_length(std::string_view digits) {
  std::uint32_t length = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), length);
  if (error != std::errc() || end != digits.data() + digits.size()) {
    throw Unsuitable("its definition has an array of length '" + printable(digits) + "'");
  }
  return length;
}

Definitions parse_msg(std::string_view type, std::string_view text, bool is_ros1) {
  Definitions definitions;
  auto current = definitions.try_emplace(short_type_name(type)).first;
  while (!text.empty()) {
    std::string_view line = take_until(text, "\r\n");
    text.remove_prefix(std::min<std::size_t>(text.size(), 1));
    line = trimmed(take_until(line, "#"));
    if (line.empty() || line.starts_with("==")) continue;
    if (line.size() > kMaxNameBytes) line = line.substr(0, kMaxNameBytes);  // a long default
    if (line.starts_with("MSG:")) {
      current = definitions.try_emplace(short_type_name(trimmed(line.substr(4)))).first;
      current->second.clear();  // some writers repeat a definition
    } else if (std::optional<Member> member = parse_member(line, current->first, is_ros1)) {
      current->second.push_back(std::move(*member));
    }
  }
  // In ROS 2, Header is the package's own type if it has one. Early releases kept the short form.
  for (auto& [owner, members] : definitions) {
    for (Member& member : members) {
      if (member.type.ends_with("/Header") && !definitions.contains(member.type) &&
          member.type == resolve("Header", owner, false)) {
        member.type = "std_msgs/Header";
      }
    }
  }
  return definitions;
}

}  // namespace radarcal::io::ros
