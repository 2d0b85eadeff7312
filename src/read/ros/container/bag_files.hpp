// A bag on disk: one file, or the folder of a split bag.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "read/input/temporary_file.hpp"
#include "read/ros/container/player.hpp"

namespace radarcal::io::ros {

/// The bag file with the lowest number in a folder; empty if it has none.
std::string first_part_in(const std::string& folder);

/// The file beside `part` with the next number; empty if there is none yet. Unless the folder is
/// the bag's own, a file that is older than `part` is another recording's.
std::string part_after(const std::string& part, bool in_own_folder);

class BagFiles final : public Bag {
 public:
  static bool is_bag(const std::string& path);

  explicit BagFiles(const std::string& path);

  void play(Player& player) override;
  /// Likewise, but the player is not told that the bag has ended.
  void play_parts(Player& player);

 private:
  void play_part(const std::string& path, Player& player);
  void play_by_content(const std::string& path, FileStream& file, Player& player);

  std::vector<std::string> parts_;
  /// SQLite cannot read a stream, so the last .db3.zstd is kept unpacked in the temporary folder.
  std::optional<TemporaryFile> unpacked_;
  std::span<std::uint8_t> image_;
  std::string unpacked_part_;
};

}  // namespace radarcal::io::ros
