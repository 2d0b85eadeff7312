#include "read/ros/content/survey.hpp"

#include <algorithm>

#include "read/ros/content/scan_reader.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

/// A fault in a topic is left to the pass that needs that topic.
class Glance final : public Subscriber {
 public:
  /// `wants_more` sees each scan until it returns false.
  using Look = std::function<bool(const std::string& topic, const Stamp&)>;

  Glance(const Topic& topic, const Request& request, const Sink& sink, const Look& wants_more)
      : reader_(topic, request, sink.options_for(plain_topic_name(topic.name)),
                [this, wants_more](const ScanReader& reader, const TopicScan& scan) {
                  is_done_ = is_done_ || !wants_more(reader.topic(), scan.stamp);
                }) {}

  void take(const Message& message) override {
    try {
      reader_.take(message);
    } catch (const std::runtime_error&) {
      is_done_ = true;
    }
    if (is_done_) throw Unsuitable("");
  }

 private:
  ScanReader reader_;
  bool is_done_ = false;
};

}  // namespace

BagClock find_bag_clock(Bag& bag, const Request& request, const Sink& sink) {
  // One zero stamp may be the start of a simulation, so it takes a few to say that there are none.
  constexpr int kScansToJudge = 3;
  BagClock clock;
  std::string first_topic;
  int scans = 0;
  Glance::Look look;
  Player pass(
      [&](const Topic& topic) { return std::make_unique<Glance>(topic, request, sink, look); },
      nullptr);
  look = [&](const std::string& topic, const Stamp& stamp) {
    if (!clock) first_topic = topic;
    if (topic != first_topic) return false;
    clock = stamp;
    if (stamp.header != 0 || ++scans == kScansToJudge) pass.stop();
    return !pass.stopped();
  };
  bag.play(pass);
  return clock;
}

std::vector<std::string> find_radar_topics(Bag& bag, const Request& request, const Sink& sink) {
  std::vector<std::string> topics;
  const Glance::Look look = [&](const std::string& topic, const Stamp& /*stamp*/) {
    topics.push_back(topic);
    return false;
  };
  Player pass(
      [&](const Topic& topic) { return std::make_unique<Glance>(topic, request, sink, look); },
      nullptr);
  bag.play(pass);
  std::sort(topics.begin(), topics.end());
  topics.erase(std::unique(topics.begin(), topics.end()), topics.end());
  return topics;
}

}  // namespace radarcal::io::ros
