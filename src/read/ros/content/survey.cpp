#include "read/ros/content/survey.hpp"

#include <set>

#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

class Glance final : public Subscriber {
 public:
  Glance(const Topic& topic, const Request& request, Survey& survey, const Survey::Look& wants_more)
      : survey_(survey),
        reader_(topic, request, survey.options_for(topic.name),
                [this, &wants_more](const ScanReader& reader, TopicScan& scan) {
                  is_done_ = is_done_ || !wants_more(reader, scan);
                }) {}

  void take(const Message& message) override {
    try {
      reader_.take(message);
    } catch (const Unsuitable&) {
      throw;
    } catch (const std::runtime_error& fault) {
      survey_.faults.try_emplace(reader_.topic(), fault.what());
      is_done_ = true;
    }
    if (is_done_) throw Unsuitable("");
  }

  void finish() override { reader_.finish(); }

 private:
  Survey& survey_;
  ScanReader reader_;
  bool is_done_ = false;
};

}  // namespace

void Survey::look(const Look& wants_more, const std::function<bool(const std::string&)>& wanted) {
  Player pass(
      [&](const Topic& topic) -> std::unique_ptr<Subscriber> {
        if (wanted && !wanted(topic.name)) return nullptr;
        return std::make_unique<Glance>(topic, request_, *this, wants_more);
      },
      nullptr);
  pass_ = &pass;
  bag_.play(pass);
  pass_ = nullptr;
}

InputOptions Survey::options_for(const std::string& topic) const {
  InputOptions options = sink_.options_for(plain_topic_name(topic));
  if (dopplers.contains(topic)) options.columns["doppler"] = dopplers.at(topic);
  return options;
}

BagClock find_bag_clock(Bag& bag, const Request& request, const Sink& sink) {
  // One zero stamp may be the start of a simulation, so it takes a few to say that there are none.
  constexpr int kScansToJudge = 3;
  BagClock clock;
  std::string first_topic;
  int scans = 0;
  Survey survey(bag, request, sink);
  survey.look([&](const ScanReader& reader, const TopicScan& taken) {
    if (!clock) first_topic = reader.topic();
    if (reader.topic() != first_topic) return false;
    clock = taken.stamp;
    if (taken.stamp.header == 0 && ++scans < kScansToJudge) return true;
    survey.stop();
    return false;
  });
  return clock;
}

std::vector<std::string> find_radar_topics(Bag& bag, const Request& request, const Sink& sink) {
  std::set<std::string> topics;
  Survey(bag, request, sink).look([&](const ScanReader& reader, const TopicScan& /*taken*/) {
    topics.insert(reader.topic());
    return false;
  });
  return {topics.begin(), topics.end()};
}

}  // namespace radarcal::io::ros
