#include "io/ros/content/clock.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "io/input/transform_tree.hpp"

namespace radarcal::io::ros {
namespace {

/// s. Up to this, a stamp differs from its receive time by latency and not by its clock.
constexpr double kLongestLatency = 1;

}  // namespace

Header::Header(Decoder& decoder) {
  for (const std::string prefix : {"header.", ""}) {
    if (seconds_ == nullptr) seconds_ = decoder.watch(prefix + "stamp.sec");
    if (nanoseconds_ == nullptr) nanoseconds_ = decoder.watch(prefix + "stamp.nanosec");
    if (frame_ == nullptr) frame_ = decoder.watch(prefix + "frame_id");
  }
  if (frame_ != nullptr && frame_->type != Primitive::string) frame_ = nullptr;
}

Stamp Header::stamp(const Message& message) const {
  if (seconds_ == nullptr || nanoseconds_ == nullptr) return {0, message.received};
  const double header = seconds_->number() + nanoseconds_->number() / 1e9;
  return {std::isfinite(header) ? header : 0, message.received};
}

std::string Header::frame() const {
  if (frame_ == nullptr) return {};
  return plain_frame_name(std::string(frame_->text().substr(0, kMaxNameBytes)));
}

TopicClock::TopicClock(BagClock bag, double tolerance, std::string place, std::string radar,
                       Sink& sink)
    : bag_(bag),
      tolerance_(tolerance),
      place_(std::move(place)),
      radar_(std::move(radar)),
      sink_(sink) {
  if (!bag_) return;
  if (bag_->header == 0) {
    bag_->header = bag_->received;
    tolerance_ = kLongestLatency;
  }
  const double lead = bag_->header - bag_->received;
  if (std::abs(lead) > kLongestLatency) lead_ = lead;
}

double TopicClock::time_of(const Stamp& stamp) {
  const bool is_first = std::exchange(is_first_, false);
  const double by_receipt = stamp.received + lead_;
  if (stamp.header == 0) {
    // A simulation's clock does start at zero.
    if (is_first && std::abs(by_receipt) < kLongestLatency / 4) return 0;
    warn_once("zero_stamps", "its header stamps are zero or missing");
    return by_receipt;
  }
  if (!trusts_header_) {
    trusts_header_ = !is_on_another_clock(stamp);
    if (!*trusts_header_) {
      warn_once("other_clock", fmt::format("its header stamps are {:.1f} s from the radars' clock",
                                           stamp.header - by_receipt));
    }
  }
  return *trusts_header_ ? stamp.header : by_receipt;
}

// The second test spares bags that a converter wrote topic by topic, with meaningless receive
// times.
bool TopicClock::is_on_another_clock(const Stamp& stamp) const {
  return bag_ && std::abs(stamp.header - stamp.received - lead_) > tolerance_ &&
         std::abs(stamp.header - bag_->header) > tolerance_;
}

void TopicClock::warn_once(const char* code, const std::string& cause) {
  if (std::exchange(has_warned_, true)) return;
  sink_.warn({code, radar_,
              fmt::format("{}: {}, so the times at which the recorder received its messages are "
                          "used. These include the driver's delay.",
                          place_, cause)});
}

}  // namespace radarcal::io::ros
