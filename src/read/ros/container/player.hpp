// One pass over a bag: containers announce topics and messages, and subscribers take what they
// want.
#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "read/ros/container/stream.hpp"
#include "read/source.hpp"

namespace radarcal::io::ros {

/// Reads one topic. Throwing Unsuitable ends the subscription.
class Subscriber {
 public:
  virtual ~Subscriber() = default;
  virtual void take(const Message& message) = 0;
  /// After the bag's last message.
  virtual void finish() {}
};

/// A topic as one pass found it.
struct Channel {
  std::string name;
  std::string type;
  bool is_cdr = false;
  bool has_started = false;
  std::unique_ptr<Subscriber> subscriber;  ///< null when its messages are not wanted
  std::string refusal;                     ///< why it was found unsuitable, if it was
  double newest = -HUGE_VAL;               ///< s: when its last message was received
  double played_until = -HUGE_VAL;         ///< s: messages up to this are passed over
};

class Player {
 public:
  /// Returns null, or throws Unsuitable, for a topic that is not wanted.
  using Subscribe = std::function<std::unique_ptr<Subscriber>(const Topic&)>;

  /// Warnings and progress go to `sink`, unless it is null.
  Player(Subscribe subscribe, Sink* sink) : subscribe_(std::move(subscribe)), sink_(sink) {}

  /// Equal topics, as in the parts of a split bag, are one channel. It lasts as long as the player.
  Channel& announce(const Topic& topic);
  /// Whether the channel wants a message of this size. A topic that starts above the limit, such as
  /// a map, is passed over; one that gets there later is corrupt.
  static bool wants(Channel& channel, std::uint64_t size);
  void deliver(Channel& channel, double received, Bytes data);
  /// Reads the rest of `record` only if the channel wants it.
  void deliver(Channel& channel, double received, Slice& record);
  void finish();
  /// Before a file that has grown is played again: each channel gets only newer messages.
  void pass_over_played();
  bool has_sink() const { return sink_ != nullptr; }

  /// A player that subscribes to nothing finds when the first and last messages were received.
  bool measures_span() const { return !subscribe_; }
  void note_time(double received);
  double first_time() const { return first_time_; }
  double last_time() const { return last_time_; }

  void stop() { stopped_ = true; }
  bool stopped() const { return stopped_; }

  void begin_file(const std::string& path, std::string format, std::uint64_t size);
  /// How many bytes of the current file have been dealt with.
  void reach(std::uint64_t bytes);
  void warn_cut_short(std::string_view how);

  bool is_cut_short() const { return is_cut_short_; }
  const std::string& format() const { return format_; }
  /// In the order of their names.
  std::vector<const Channel*> channels() const;

 private:
  Subscribe subscribe_;
  Sink* sink_;
  std::map<std::tuple<std::string, std::string, std::size_t>, Channel> channels_;
  std::vector<std::uint8_t> stored_;
  std::vector<std::uint8_t> decompressed_;
  std::string path_;
  std::string format_;
  std::uint64_t size_ = 0;
  std::uint64_t reached_ = 0;
  double first_time_ = HUGE_VAL;
  double last_time_ = -HUGE_VAL;
  bool stopped_ = false;
  bool is_cut_short_ = false;
};

/// Something that can be played more than once.
class Bag {
 public:
  virtual ~Bag() = default;
  /// Throws InputError.
  virtual void play(Player& player) = 0;
};

/// A chunk, as a file's index describes it.
struct IndexedChunk {
  std::uint64_t position = 0;
  std::uint64_t start_time = 0;
  std::vector<const Channel*> channels;  ///< empty if the index does not say
};

/// Seeks to each chunk that a subscriber needs, in time order, and calls `play_chunk` there.
void play_indexed(std::vector<IndexedChunk> chunks, FileStream& file, Player& player,
                  const std::function<void()>& play_chunk);

}  // namespace radarcal::io::ros
