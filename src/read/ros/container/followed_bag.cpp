// The readers already take a file up to where it breaks off. So the open part is read again and
// again, and the player passes over what it has had. Nothing is locked or written.
#include "read/ros/container/followed_bag.hpp"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <thread>

#include "read/ros/container/bag_files.hpp"

namespace radarcal::io::ros {
namespace {

using Steady = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kPoll(200);

}  // namespace

std::string present_name(const std::string& path) {
  constexpr std::string_view kActive = ".active";
  const std::string closed =
      path.ends_with(kActive) ? path.substr(0, path.size() - kActive.size()) : path;
  for (const std::string& name : {path, closed, closed + ".active", closed + ".zstd"}) {
    std::error_code error;
    if (std::filesystem::exists(name, error)) return name;
  }
  return path;
}

FollowedBag::FollowedBag(const std::string& path) {
  constexpr std::chrono::seconds kToAppear(10);
  constexpr double kToSurvey = 3;  // s of messages, in which every radar has sent a scan
  for (const auto start = Steady::now();; std::this_thread::sleep_for(kPoll)) {
    std::error_code error;
    is_folder_ = std::filesystem::is_directory(path, error);
    first_ = is_folder_ ? first_part_in(path) : present_name(path);
    // A recorder that buffers its first chunk leaves the file empty for a while.
    const bool is_begun =
        BagFiles::is_bag(first_) || std::filesystem::file_size(first_, error) == 0;
    if (!is_begun && Steady::now() - start > kToAppear) {
      throw InputError(path +
                       ": no ROS bag is being written there; start the recorder first, and " +
                       "give --follow its folder or its first file");
    }
    Player span({}, nullptr);
    if (is_begun && (play_so_far(first_, span) || !part_after(first_, is_folder_).empty() ||
                     span.last_time() - span.first_time() > kToSurvey)) {
      return;
    }
  }
}

bool FollowedBag::play_so_far(const std::string& part, Player& player) {
  constexpr int kMostFailures = 10;
  const std::string name = present_name(part);
  if (!BagFiles::is_bag(name)) return false;
  player.pass_over_played();
  try {
    BagFiles(name).play_parts(player);
  } catch (const InputError&) {
    // A page or a header that is being rewritten looks corrupt, but only for a moment.
    if (++failures_ == kMostFailures) throw;
    return false;
  }
  failures_ = 0;
  // A database is whole after every write; rosbag2 writes its metadata when it stops.
  std::error_code error;
  return !player.is_cut_short() &&
         (!name.ends_with(".db3") ||
          std::filesystem::exists(std::filesystem::path(name).replace_filename("metadata.yaml"),
                                  error));
}

void FollowedBag::play(Player& player) {
  constexpr std::chrono::seconds kToSplit(2);
  std::string part = first_;
  auto last_open = Steady::now();
  while (!player.stopped()) {
    const auto start = Steady::now();
    // Once the next part is there, this reading is of the whole part.
    const std::string next = part_after(present_name(part), is_folder_);
    const bool is_closed = play_so_far(part, player);
    if (failures_ == 0 && !player.has_sink()) break;
    if (failures_ == 0 && !next.empty()) {
      part = next;
      last_open = Steady::now();
      continue;
    }
    if (!is_closed) last_open = Steady::now();
    if (start - last_open > kToSplit) break;
    // A large part is read less often, which leaves the recorder its disk.
    std::this_thread::sleep_for(
        std::clamp<Steady::duration>(Steady::now() - start, kPoll, 25 * kPoll));
  }
  player.finish();
}

}  // namespace radarcal::io::ros
