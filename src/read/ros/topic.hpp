// What the containers, the decoder and the readers of content pass to each other.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "read/input/limits.hpp"

namespace radarcal::io::ros {

using Bytes = std::span<const std::uint8_t>;

inline std::string_view as_text(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Rounds as a stamp of seconds and nanoseconds does, so that equal times stay equal.
inline double seconds_from_nanoseconds(std::uint64_t nanoseconds) {
  constexpr std::uint64_t kPerSecond = 1'000'000'000;
  const std::uint64_t seconds = nanoseconds / kPerSecond;
  return static_cast<double>(seconds) + static_cast<double>(nanoseconds % kPerSecond) / 1e9;
}

inline constexpr std::uint64_t kMiB = 1 << 20;
/// Of messages that are decoded. The others are never held, whatever their size.
inline constexpr std::uint64_t kMaxMessageBytes = 64 * kMiB;
inline constexpr std::uint64_t kMaxDefinitionBytes = 4 * kMiB;
inline constexpr std::uint64_t kMaxChunkBytes = 4096 * kMiB;
inline constexpr std::size_t kMaxTopics = 65536;
inline constexpr std::size_t kMaxNameBytes = 1024;
inline constexpr std::size_t kMaxNesting = 32;
inline constexpr std::size_t kMaxFields = 20'000;

struct Topic {
  std::string name;
  std::string type;                 ///< "sensor_msgs/Imu" or "sensor_msgs/msg/Imu"
  std::string encoding;             ///< of the messages: "ros1", "cdr" or one that we do not read
  std::string definition_encoding;  ///< "ros1msg", "ros2msg" or "ros2idl"
  std::string definition;           ///< empty if the bag has none
};

struct Message {
  double received = 0;  ///< s, on the recorder's clock
  Bytes data;
};

/// The bytes break their format's rules, or a limit. The catcher adds the file and the place.
class Corrupt : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The file may be sound, but needs something that this build lacks.
class Unsupported : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A topic does not hold what is looked for. It is passed over, and the reason is kept;
/// an empty one means that the topic is nothing like it.
class Unsuitable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace radarcal::io::ros
