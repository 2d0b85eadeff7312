#include "read/ros/message/decoder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "read/input/text.hpp"

namespace radarcal::io::ros {
namespace {

Definitions parse_definitions(const Topic& topic) {
  if (topic.definition_encoding == "ros2idl") return parse_idl(topic.definition);
  if (topic.definition_encoding == "ros1msg" || topic.definition_encoding == "ros2msg") {
    return parse_msg(topic.type, topic.definition, topic.definition_encoding == "ros1msg");
  }
  throw Unsuitable(fmt::format("its definition is in '{}', which is not read",
                               printable(topic.definition_encoding)));
}

const std::vector<Member>& members_of(const Definitions& definitions, const std::string& type,
                                      bool is_cdr) {
  static const std::vector<Member> kTime = {{"sec", "uint32"}, {"nanosec", "uint32"}};
  // CDR has no empty structure, so ROS 2 gives one a byte.
  static const std::vector<Member> kFiller = {{"_", "uint8"}};
  if (type == "time" || type == "duration") return kTime;
  if (const auto own = definitions.find(type); own != definitions.end()) {
    return own->second.empty() && is_cdr ? kFiller : own->second;
  }
  const auto built_in = built_in_definitions().find(type);
  if (is_cdr && built_in != built_in_definitions().end()) return built_in->second;
  throw Unsuitable(
      fmt::format("the bag holds no definition of {}; `ros2 bag convert` to MCAP, with the "
                  "message's package installed, adds it",
                  printable(type)));
}

}  // namespace

std::string_view Column::text(std::size_t row) const {
  const std::string_view letters = as_text(bytes(row));
  return letters.substr(0, letters.find('\0'));  // CDR counts the terminator
}

struct Decoder::Scope {
  std::string prefix;
  std::string list;
  int list_depth = 0;
  std::size_t depth = 0;
};

/// ROS 1 packs little-endian values. CDR names its byte order and aligns each to its size.
class Decoder::Cursor {
 public:
  Cursor(Bytes message, bool is_cdr) : bytes_(message), aligns_(is_cdr) {
    if (!is_cdr) return;
    if (message.size() < 4 || message[0] != 0 || message[1] > 1) {
      throw Corrupt("it does not start as plain CDR does");
    }
    big_endian_ = message[1] == 0;
    bytes_ = message.subspan(4);
  }

  const std::uint8_t* take(std::size_t count, std::size_t size) {
    if (aligns_ && count > 0) at_ = (at_ + size - 1) & ~(size - 1);
    if (at_ > bytes_.size() || std::uint64_t{count} * size > left()) {
      throw Corrupt("it is shorter than its definition says");
    }
    const std::uint8_t* start = bytes_.data() + at_;
    at_ += count * size;
    return start;
  }

  std::uint32_t length() { return load<std::uint32_t>(take(1, 4), big_endian_); }
  std::size_t left() const { return bytes_.size() - at_; }
  bool big_endian() const { return big_endian_; }

 private:
  Bytes bytes_;
  std::size_t at_ = 0;
  bool aligns_;
  bool big_endian_ = false;
};

Decoder::Decoder(const Topic& topic)
    : is_cdr_(topic.encoding == "cdr"), is_built_in_(is_cdr_ && topic.definition.empty()) {
  if (!is_cdr_ && topic.encoding != "ros1") {
    throw Unsuitable(fmt::format("its messages are in '{}', and only ROS messages are read",
                                 printable(topic.encoding)));
  }
  if (topic.type.size() > kMaxNameBytes) throw Unsuitable("its type has too long a name");
  plan_type(is_built_in_ ? Definitions() : parse_definitions(topic), short_type_name(topic.type),
            {}, steps_);
}

void Decoder::plan_type(const Definitions& definitions, const std::string& type, const Scope& scope,
                        std::vector<Step>& steps) {
  if (scope.depth > kMaxNesting) {
    throw Unsuitable(fmt::format("its definition is nested more than {} deep", kMaxNesting));
  }
  for (const Member& member : members_of(definitions, type, is_cdr_)) {
    if (++planned_members_ > kMaxFields) {
      throw Unsuitable(fmt::format("its definition has more than {} fields", kMaxFields));
    }
    plan_member(definitions, member, scope, steps);
  }
}

// Steps that would take no bytes are left out, so a message's size bounds the work of decoding it.
void Decoder::plan_member(const Definitions& definitions, const Member& member, const Scope& scope,
                          std::vector<Step>& steps) {
  if (member.shape == Member::Shape::fixed_array && member.length == 0) return;
  const std::string path = scope.prefix + member.name;
  if (path.size() > kMaxNameBytes) throw Unsuitable("its definition has too long a name");
  const bool is_single = member.shape == Member::Shape::single;
  Step step{member.shape, member.length, columns_.size()};

  if (const std::optional<Primitive> primitive = primitive_named(member.type)) {
    Column& column = columns_.emplace_back();
    column.path = path;
    column.list = scope.list;
    column.list_depth = scope.list_depth;
    column.type = *primitive;
    column.is_array = !is_single;
    steps.push_back(std::move(step));
  } else if (is_single) {
    plan_type(definitions, member.type, {path + '.', scope.list, scope.list_depth, scope.depth + 1},
              steps);
  } else {
    plan_type(definitions, member.type, {path + '.', path, scope.list_depth + 1, scope.depth + 1},
              step.element);
    if (!step.element.empty()) {
      steps.push_back(std::move(step));
    } else if (member.shape == Member::Shape::sequence) {
      plan_member(definitions, {member.name, "uint32"}, scope, steps);  // only its length is stored
    }
  }
}

bool Decoder::has(std::string_view path) const {
  return std::any_of(columns_.begin(), columns_.end(),
                     [&](const Column& column) { return column.path == path; });
}

const Column* Decoder::watch(std::string_view path) {
  for (Column& column : columns_) {
    if (column.path != path) continue;
    column.is_watched_ = true;
    return &column;
  }
  return nullptr;
}

const Column& Decoder::require(std::string_view path) {
  if (const Column* column = watch(path)) return *column;
  throw Unsuitable(fmt::format("it has no field {}", printable(path)));
}

void Decoder::decode(Bytes message) {
  // XCDR2's encapsulation identifiers. After a message in plain CDR, one of them is damage.
  if (!std::exchange(has_decoded_, true) && is_cdr_ && message.size() >= 4 && message[0] == 0 &&
      message[1] >= 0x06 && message[1] <= 0x0B) {
    throw Unsuitable(
        "its messages are in XCDR2, which is not read; record it with the middleware's data "
        "representation set to XCDR1");
  }
  Cursor cursor(message, is_cdr_);
  for (Column& column : columns_) {
    column.cells_.clear();
    column.big_endian_ = cursor.big_endian();
  }
  follow(steps_, cursor);
  // Some middlewares pad CDR generously. Where we supplied the layout, a rest shows it to be wrong.
  constexpr std::size_t kPadding = 7;
  if (is_cdr_ ? is_built_in_ && cursor.left() > kPadding : cursor.left() > 0) {
    throw Corrupt("it is longer than its definition says");
  }
}

void Decoder::follow(const std::vector<Step>& steps, Cursor& cursor) {
  for (const Step& step : steps) {
    std::size_t count = step.shape == Member::Shape::single ? 1 : step.length;
    if (step.shape == Member::Shape::sequence) count = cursor.length();
    if (step.element.empty()) {
      fill(columns_[step.column], count, cursor);
    } else {
      for (std::size_t i = 0; i < count; ++i) follow(step.element, cursor);
    }
  }
}

void Decoder::fill(Column& column, std::size_t count, Cursor& cursor) {
  const auto add_row = [&](std::size_t items) {
    const std::uint8_t* data = cursor.take(items, size_of(column.type));
    if (!column.is_watched_) return;
    if (column.rows() == kMostPointsPerScan) {
      throw Corrupt(fmt::format("it has a list of more than {} entries", kMostPointsPerScan));
    }
    column.cells_.push_back({data, items});
  };
  if (is_number(column.type)) return add_row(count);
  for (std::size_t i = 0; i < count; ++i) add_row(cursor.length());
}

}  // namespace radarcal::io::ros
