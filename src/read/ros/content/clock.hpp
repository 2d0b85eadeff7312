// Puts the topics of a bag on one clock: that of its first radar.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "read/ros/message/decoder.hpp"
#include "read/source.hpp"

namespace radarcal::io::ros {

struct Stamp {
  double header = 0;    ///< s; zero where the message has none
  double received = 0;  ///< s

  double header_or_received() const { return header != 0 ? header : received; }
};

/// The stamp and the frame of a message that may lack either.
class Header {
 public:
  /// `of` is the path to the header's owner, such as "poses." for each in that list.
  explicit Header(Decoder& decoder, const std::string& of = {});

  Stamp stamp(const Message& message, std::size_t row = 0) const;
  std::string frame(std::size_t row = 0) const;

 private:
  const Column* seconds_ = nullptr;
  const Column* nanoseconds_ = nullptr;
  const Column* frame_ = nullptr;
};

/// An early stamp of the bag's first radar; empty in a bag without one.
using BagClock = std::optional<Stamp>;

/// Times one topic. It takes the header stamps, unless they are zero or plainly on another clock
/// than the bag's; then it takes the receive times, moved onto that clock, and warns once.
class TopicClock {
 public:
  /// Stamps that are `tolerance` seconds from the bag's clock are on another. `radar` is for the
  /// warning, and may be empty.
  TopicClock(BagClock bag, double tolerance, std::string place, std::string radar, Sink& sink);

  double time_of(const Stamp& stamp);
  /// As `time_of`, but stamps on another clock keep their spacing, which receive times blur.
  /// The result takes the place of the receive times.
  std::vector<double> times_of(std::vector<double> received,
                               const std::function<double(std::size_t)>& header_of);

 private:
  double gap_to_bag_clock(const Stamp& stamp) const;
  void warn_once(const char* code, std::string_view cause, std::string_view effect);

  BagClock bag_;
  double tolerance_;
  std::string place_;
  std::string radar_;
  Sink& sink_;
  double lead_ = 0;  ///< s by which the bag's clock is ahead of the recorder's
  std::optional<bool> trusts_header_;
  bool is_first_ = true;
  bool has_warned_ = false;
};

}  // namespace radarcal::io::ros
