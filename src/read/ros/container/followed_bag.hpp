// A bag that a recorder is still writing, across its splits.
#pragma once

#include <string>

#include "read/ros/container/player.hpp"

namespace radarcal::io::ros {

/// A recorder renames a part when it closes or compresses it. This is `path` if there is no other.
std::string present_name(const std::string& path);

class FollowedBag final : public Bag {
 public:
  /// `path` is the first part, or its folder. Waits until the bag has a few seconds of messages,
  /// and throws InputError if no bag appears.
  explicit FollowedBag(const std::string& path);

  /// A survey, which has no sink, gets what the first part has so far. Any other player gets each
  /// message once, until the recorder has closed the last part.
  void play(Player& player) override;

 private:
  /// Returns whether the part is closed.
  bool play_so_far(const std::string& part, Player& player);

  bool is_folder_ = false;
  std::string first_;
  int failures_ = 0;  ///< in a row
};

}  // namespace radarcal::io::ros
