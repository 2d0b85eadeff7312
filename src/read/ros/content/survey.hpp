// Passes that look at each radar topic only until they have the scans that they need.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "read/ros/container/player.hpp"
#include "read/ros/content/scan_reader.hpp"

namespace radarcal::io::ros {

class Survey {
 public:
  /// Sees each scan of a topic until it returns false.
  using Look = std::function<bool(const ScanReader&, TopicScan&)>;

  Survey(Bag& bag, const Request& request, const Sink& sink)
      : bag_(bag), request_(request), sink_(sink) {}

  /// Of the topics that `wanted` accepts, or of all. A fault in a topic ends only that topic.
  void look(const Look& wants_more,
            const std::function<bool(const std::string& topic)>& wanted = {});
  /// Ends the pass for all topics.
  void stop() { pass_->stop(); }

  InputOptions options_for(const std::string& topic) const;
  Bag& bag() const { return bag_; }

  std::map<std::string, std::string> dopplers;  ///< by topic, where the usual name misleads
  std::map<std::string, std::string> faults;    ///< by topic

 private:
  Bag& bag_;
  const Request& request_;
  const Sink& sink_;
  Player* pass_ = nullptr;
};

/// Reads as far as the first radar's first scans. Whichever topic a request is for, it comes to the
/// same clock, so radars and aiding that are read apart still agree.
BagClock find_bag_clock(Bag& bag, const Request& request, const Sink& sink);

std::vector<std::string> find_radar_topics(Bag& bag, const Request& request, const Sink& sink);

}  // namespace radarcal::io::ros
