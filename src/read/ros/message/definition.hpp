// Message definitions, from the text that a bag carries.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace radarcal::io::ros {

/// A field as it is declared.
struct Member {
  enum class Shape { single, fixed_array, sequence };

  std::string name;
  std::string type;  ///< a primitive as .msg files spell it, or "package/Name"
  Shape shape = Shape::single;
  std::uint32_t length = 0;  ///< of a fixed array
};

/// By "package/Name".
using Definitions = std::map<std::string, std::vector<Member>, std::less<>>;

/// "sensor_msgs/msg/Imu" is "sensor_msgs/Imu".
std::string short_type_name(std::string_view type);

/// The .msg text of `type`, followed by those it depends on, each after a line "MSG: package/Name".
/// Throws Unsuitable.
Definitions parse_msg(std::string_view type, std::string_view text, bool is_ros1);

/// The part of OMG IDL that ROS 2 generates. Throws Unsuitable.
Definitions parse_idl(std::string_view text);

/// The standard messages that we read, and the common radar messages, as ROS 2 lays them out.
/// They stand in where a bag has no definitions, as sqlite3 bags up to Humble.
const Definitions& built_in_definitions();

/// The bound of an array or a string; throws Unsuitable if it is no number.
std::uint32_t parse_length(std::string_view digits);

}  // namespace radarcal::io::ros
