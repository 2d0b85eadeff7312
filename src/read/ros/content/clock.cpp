#include "read/ros/content/clock.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "read/input/text.hpp"
#include "support/statistics.hpp"

namespace radarcal::io::ros {
namespace {

/// s. Up to this, a stamp differs from its receive time by latency and not by its clock.
constexpr double kLongestLatency = 1;

constexpr std::string_view kUsesReceiveTimes =
    "so the recorder's receive times are used, which include the driver's delay";

}  // namespace

Header::Header(Decoder& decoder, const std::string& of) {
  for (const std::string& prefix : {of + "header.", of}) {
    if (seconds_ == nullptr) seconds_ = decoder.watch(prefix + "stamp.sec");
    if (nanoseconds_ == nullptr) nanoseconds_ = decoder.watch(prefix + "stamp.nanosec");
    if (frame_ == nullptr) frame_ = decoder.watch(prefix + "frame_id");
  }
  if (frame_ != nullptr && frame_->type != Primitive::string) frame_ = nullptr;
}

Stamp Header::stamp(const Message& message, std::size_t row) const {
  if (seconds_ == nullptr || nanoseconds_ == nullptr) return {0, message.received};
  const double header = seconds_->number(row) + nanoseconds_->number(row) / 1e9;
  return {std::isfinite(header) ? header : 0, message.received};
}

std::string Header::frame(std::size_t row) const {
  if (frame_ == nullptr) return {};
  return plain_frame_name(std::string(frame_->text(row).substr(0, kMaxNameBytes)));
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
    warn_once("zero_stamps", "its header stamps are zero or missing", kUsesReceiveTimes);
    return by_receipt;
  }
  if (!trusts_header_) {
    const double gap = gap_to_bag_clock(stamp);
    trusts_header_ = gap <= tolerance_;
    const std::string cause = fmt::format(
        "its header stamps are {:.1f} s {} the first radar's clock",
        std::abs(stamp.header - by_receipt), stamp.header > by_receipt ? "ahead of" : "behind");
    if (gap > tolerance_) {
      warn_once("other_clock", cause, kUsesReceiveTimes);
    }
  }
  return *trusts_header_ ? stamp.header : by_receipt;
}

std::vector<double> TopicClock::times_of(std::vector<double> received,
                                         const std::function<double(std::size_t)>& header_of) {
  std::vector<double> times = std::move(received);
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = time_of({header_of(i), times[i]});
  if (trusts_header_.value_or(true)) return times;
  // The usual gap between the clocks is taken stretch by stretch, since they drift.
  constexpr double kStretch = 10;  // s
  std::vector<std::size_t> middles;
  std::vector<double> gaps;
  for (std::size_t first = 0, end = 0; first < times.size(); first = end) {
    std::vector<double> own;
    for (; end < times.size() && (times[end] < times[first] + kStretch ||
                                  times[end] > times.back() - kStretch || end == first);
         ++end) {
      own.push_back(times[end] - header_of(end));
    }
    middles.push_back((first + end) / 2);
    gaps.push_back(median(own));
  }
  for (std::size_t i = 0, next = 0; i < times.size(); ++i) {
    if (next < middles.size() && i >= middles[next]) ++next;
    double gap = gaps[next == 0 ? 0 : next - 1];
    if (next > 0 && next < middles.size()) {
      gap += (gaps[next] - gap) * static_cast<double>(i - middles[next - 1]) /
             static_cast<double>(middles[next] - middles[next - 1]);
    }
    const double spaced = header_of(i) + gap;
    if (std::abs(spaced - times[i]) < kLongestLatency) times[i] = spaced;
  }
  return times;
}

// The second term spares bags that a converter wrote topic by topic, whose receive times mean
// nothing.
double TopicClock::gap_to_bag_clock(const Stamp& stamp) const {
  if (!bag_) return 0;
  return std::min(std::abs(stamp.header - stamp.received - lead_),
                  std::abs(stamp.header - bag_->header));
}

void TopicClock::warn_once(const char* code, std::string_view cause, std::string_view effect) {
  if (std::exchange(has_warned_, true)) return;
  sink_.warn({code, radar_, fmt::format("{}: {}, {}.", place_, cause, effect)});
}

}  // namespace radarcal::io::ros
