// The three containers. Each throws Corrupt or Unsupported, and warns if the file was cut short.
#pragma once

#include <string>
#include <string_view>

#include "read/ros/container/player.hpp"

namespace radarcal::io::ros {

inline constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";
inline constexpr std::string_view kRos1Magic = "#ROSBAG V";
inline constexpr std::string_view kSqliteMagic = "SQLite format 3";

inline constexpr std::string_view kReadUpToTheBreak = "was cut short, and is read up to the break";

void play_mcap(FileStream& file, Player& player);
/// For a file that is zstd-compressed as a whole, which puts its index out of reach.
void play_compressed_mcap(FileStream& file, Player& player);

void play_ros1_bag(FileStream& file, Player& player);

/// Throws NotABag for any other database.
void play_sqlite_bag(const std::string& path, Player& player);
/// The same for the image of a database in memory, whose header it may change.
void play_sqlite_image(std::span<std::uint8_t> image, Player& player);

class NotABag : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace radarcal::io::ros
