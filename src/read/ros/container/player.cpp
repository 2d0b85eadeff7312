#include "read/ros/container/player.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "read/input/text.hpp"
#include "read/ros/container/codec.hpp"

namespace radarcal::io::ros {
namespace {

/// rosbag2 can compress each message, and says so only in metadata.yaml. CDR starts with a zero, so
/// the codec's magic number tells as well; a ROS 1 message might start with it by chance.
Bytes decompress_message(Bytes data, std::vector<std::uint8_t>& buffer) {
  MemoryStream compressed(data);
  buffer.clear();
  read_up_to(*decompress("zstd", compressed), kMaxMessageBytes, buffer);
  return buffer;
}

bool is_needed(const IndexedChunk& chunk) {
  return chunk.channels.empty() ||
         std::any_of(chunk.channels.begin(), chunk.channels.end(),
                     [](const Channel* channel) { return channel->subscriber != nullptr; });
}

void refuse(Channel& channel, const Unsuitable& reason) {
  channel.subscriber.reset();
  channel.refusal = reason.what();
}

}  // namespace

Channel& Player::announce(const Topic& topic) {
  const auto [entry, is_new] =
      channels_.try_emplace({topic.name, topic.type, std::hash<std::string>()(topic.definition)});
  Channel& channel = entry->second;
  if (!is_new) return channel;
  if (channels_.size() > kMaxTopics) {
    throw Corrupt(fmt::format("it has more than {} topics", kMaxTopics));
  }
  channel.name = topic.name;
  channel.type = topic.type;
  channel.is_cdr = topic.encoding == "cdr";
  try {
    if (subscribe_) channel.subscriber = subscribe_(topic);
  } catch (const Unsuitable& reason) {
    refuse(channel, reason);
  }
  return channel;
}

bool Player::wants(Channel& channel, std::uint64_t size) {
  if (!channel.subscriber) return false;
  if (size > kMaxMessageBytes && !channel.has_started) {
    refuse(channel, Unsuitable(fmt::format("its messages are above the limit of {} MiB",
                                           kMaxMessageBytes / kMiB)));
    return false;
  }
  check_size("a message", size, kMaxMessageBytes);
  return true;
}

void Player::deliver(Channel& channel, double received, Bytes data) {
  if (received <= channel.played_until) return;
  channel.newest = std::max(channel.newest, received);
  try {
    if (channel.is_cdr && is_zstd(data)) data = decompress_message(data, decompressed_);
    if (!wants(channel, data.size())) return;
    channel.has_started = true;
    channel.subscriber->take({received, data});
  } catch (const Unsuitable& reason) {
    refuse(channel, reason);
  } catch (const Corrupt& fault) {
    throw Corrupt(fmt::format("the message on {} at {:.3f} s is unreadable: {}",
                              printable(channel.name), received, fault.what()));
  }
}

void Player::deliver(Channel& channel, double received, Slice& record) {
  note_time(received);
  if (received <= channel.played_until || !wants(channel, record.left())) return;
  deliver(channel, received, record.read(record.left(), kMaxMessageBytes, stored_));
}

void Player::note_time(double received) {
  first_time_ = std::min(first_time_, received);
  last_time_ = std::max(last_time_, received);
}

void Player::finish() {
  for (auto& [key, channel] : channels_) {
    if (channel.subscriber) channel.subscriber->finish();
  }
}

void Player::pass_over_played() {
  for (auto& [key, channel] : channels_) channel.played_until = channel.newest;
  is_cut_short_ = false;
}

void Player::begin_file(const std::string& path, std::string format, std::uint64_t size) {
  size_ = size;
  path_ = path;
  format_ = std::move(format);
  reached_ = 0;
}

void Player::reach(std::uint64_t bytes) {
  bytes = std::min(bytes, size_);  // an unpacked file is larger
  if (sink_ == nullptr || bytes <= reached_) return;
  sink_->advance(bytes - reached_);
  reached_ = bytes;
}

void Player::warn_cut_short(std::string_view how) {
  is_cut_short_ = true;
  if (sink_ == nullptr) return;
  sink_->warn({.code = "cut_short", .message = fmt::format("{} {}.", path_, how)});
}

std::vector<const Channel*> Player::channels() const {
  std::vector<const Channel*> all;
  all.reserve(channels_.size());
  for (const auto& [key, channel] : channels_) all.push_back(&channel);
  return all;
}

void play_indexed(std::vector<IndexedChunk> chunks, FileStream& file, Player& player,
                  const std::function<void()>& play_chunk) {
  std::sort(chunks.begin(), chunks.end(), [](const IndexedChunk& a, const IndexedChunk& b) {
    return std::tie(a.start_time, a.position) < std::tie(b.start_time, b.position);
  });
  std::uint64_t bytes_played = 0;
  for (std::size_t i = 0; i < chunks.size() && !player.stopped(); ++i) {
    const bool is_an_end = i == 0 || i + 1 == chunks.size();
    if (player.measures_span() ? !is_an_end : !is_needed(chunks[i])) continue;
    file.seek(chunks[i].position);
    play_chunk();
    bytes_played += file.position() - chunks[i].position;
    if (bytes_played > file.size()) throw Corrupt("its index lists chunks that overlap");
    player.reach(file.size() / chunks.size() * (i + 1));
  }
}

}  // namespace radarcal::io::ros
