#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "read/input/text.hpp"
#include "read/ros/content/content.hpp"
#include "read/ros/content/scan_reader.hpp"
#include "read/ros/content/survey.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

/// s. A smaller difference between radars' clocks is found by the calibration.
constexpr double kRadarClockTolerance = 60;

/// Notices a radar that goes through the same stretch of time again, as when a simulation restarts
/// or two recordings pass for the parts of one. A single wrong stamp is no restart.
class RestartWatch {
 public:
  bool has_restarted(double time) {
    constexpr double kJump = 3;  // s
    if (count_++ == 0) first_ = time;
    const auto [earlier, before, after] = last_;
    last_ = {before, after, time};
    return count_ > last_.size() && std::abs(before - earlier) < kJump && after < before - kJump &&
           std::abs(time - after) < kJump && after > first_ - kJump;
  }

 private:
  std::array<double, 3> last_{};
  double first_ = 0;
  std::size_t count_ = 0;
};

struct Radar {
  std::string place;
  std::string name;
  std::string type;
  TopicClock clock;
  RadarSink* sink = nullptr;  ///< null for a second copy of another radar's detections
  RestartWatch watch;
  Scan last_scan;
  std::size_t receding = 0;
  std::size_t approaching = 0;
};

bool share_a_detection(const Scan& a, const Scan& b) {
  constexpr float kRounding = 1e-3F;
  const std::size_t middle = a.x.size() / 2;
  for (std::size_t i = 0; i < b.x.size(); ++i) {
    if (std::abs(a.x[middle] - b.x[i]) < kRounding && std::abs(a.y[middle] - b.y[i]) < kRounding) {
      return true;
    }
  }
  return false;
}

/// Hands scans to the sink, with a radar for each topic and frame.
class Radars {
 public:
  Radars(const Request& request, BagClock clock, Sink& sink)
      : request_(request), clock_(clock), sink_(sink) {}

  bool empty() const { return radars_.empty(); }

  void add(const ScanReader& reader, TopicScan& taken, const std::string& container) {
    const Key key{reader.topic(), taken.frame};
    if (const auto known = radars_.find(key); known != radars_.end()) {
      return forward(known->second, taken);
    }
    // Many drivers publish each scan twice, in a message of their own and as a cloud. Either may
    // come first, so it takes two scans to know a copy.
    const auto held = held_.find(key);
    if (held == held_.end()) {
      if (find_twin(reader, taken, false) == nullptr) {
        return forward(open(reader, taken, container, nullptr), taken);
      }
      held_[key] = taken;
      return;
    }
    const Radar* original = find_twin(reader, held->second, true);
    if (original == nullptr) original = find_twin(reader, taken, true);
    Radar& radar = open(reader, held->second, container, original);
    forward(radar, held->second);
    forward(radar, taken);
  }

  void warn_of_unsigned_speeds() const {
    constexpr std::size_t kEnoughToJudge = 1000;
    for (const auto& [key, radar] : radars_) {
      if (radar.approaching > 0 || radar.receding < kEnoughToJudge) continue;
      warn("unsigned_doppler", radar.name, key.first,
           "its Doppler is never negative. Unless the radar looks straight back, the field is a "
           "speed without a sign, which is of no use; name another with --column doppler=NAME");
    }
  }

 private:
  using Key = std::pair<std::string, std::string>;  ///< topic and frame

  static void forward(Radar& radar, TopicScan& taken) {
    if (radar.sink == nullptr) return;
    taken.scan.time = radar.clock.time_of(taken.stamp);
    if (radar.watch.has_restarted(taken.scan.time)) {
      throw InputError(fmt::format(
          "{}: its stamps go back to {:.1f} s, so the radar overlaps itself in time; give each "
          "recording as a bag of its own, with --drive between them",
          radar.place, taken.scan.time));
    }
    radar.sink->add(taken.scan);
    for (const float doppler : taken.scan.doppler) {
      radar.receding += doppler > 0 ? 1 : 0;
      radar.approaching += doppler < 0 ? 1 : 0;
    }
    std::swap(radar.last_scan, taken.scan);
  }

  Radar& open(const ScanReader& reader, const TopicScan& first, const std::string& container,
              const Radar* original) {
    const std::string place = place_of(request_, reader.topic());
    if (radars_.size() == kMostRadars) {
      throw InputError(fmt::format(
          "{}: its frame_id keeps changing, or the bag has more than {} radars; each frame of a "
          "topic is taken for a radar",
          place, kMostRadars));
    }
    const std::string name = name_for(reader.topic(), first.frame);
    Radar radar{place, name, reader.type(),
                TopicClock(clock_, kRadarClockTolerance, place, name, sink_)};
    if (original != nullptr) {
      warn("repeated_radar", original->name, reader.topic(),
           fmt::format("it repeats the detections of {}, and is left out",
                       printable(original->name)));
    } else {
      RadarInfo info{name, first.frame, fmt::format("{}, {}", container, printable(reader.type())),
                     reader.fields().describe()};
      info.fields["t"] = first.stamp.header != 0 ? "header.stamp" : "receive time";
      radar.sink = &sink_.open_radar(info);
    }
    return radars_.emplace(Key(reader.topic(), first.frame), std::move(radar)).first->second;
  }

  /// Some drivers send all their radars on one topic.
  std::string name_for(const std::string& topic, const std::string& frame) const {
    const auto sibling = radars_.lower_bound({topic, {}});
    if (sibling == radars_.end() || sibling->first.first != topic) return plain_topic_name(topic);
    std::string name = plain_topic_name(topic) + '/' + frame;
    warn("several_frames", name, topic,
         fmt::format("it also carries scans in the frame '{}', which are read as another radar",
                     printable(frame)));
    return name;
  }

  /// A radar in the same frame whose messages are of another type.
  const Radar* find_twin(const ScanReader& reader, const TopicScan& taken,
                         bool must_share_detections) const {
    for (const auto& [key, radar] : radars_) {
      if (key.second != taken.frame || radar.type == reader.type() || radar.sink == nullptr)
        continue;
      if (!must_share_detections || share_a_detection(taken.scan, radar.last_scan)) return &radar;
    }
    return nullptr;
  }

  void warn(const char* code, const std::string& radar, const std::string& topic,
            std::string_view text) const {
    sink_.warn({code, radar, fmt::format("{}: {}.", place_of(request_, topic), text)});
  }

  const Request& request_;
  BagClock clock_;
  Sink& sink_;
  std::map<Key, Radar> radars_;
  std::map<Key, TopicScan> held_;
};

void warn_of_radars_passed_over(const Request& request, const Player& pass, Sink& sink) {
  for (const Channel* channel : pass.channels()) {
    if (!is_near_miss(*channel) || !mentions(channel->name + channel->type, {"radar"})) continue;
    sink.warn({.code = "topic_passed_over",
               .message = fmt::format("{} is left out: {}.", place_of(request, channel->name),
                                      channel->refusal)});
  }
}

}  // namespace

void read_radars(Bag& bag, const Request& request, Sink& sink) {
  Radars radars(request, find_bag_clock(bag, request, sink), sink);
  ScanReader::Receiver receive;
  Player pass(
      [&](const Topic& topic) -> std::unique_ptr<Subscriber> {
        if (!request.topic.empty() && !is_chosen(request, topic.name)) return nullptr;
        return std::make_unique<ScanReader>(
            topic, request, sink.options_for(plain_topic_name(topic.name)), receive);
      },
      &sink);
  receive = [&](const ScanReader& reader, TopicScan& scan) {
    radars.add(reader, scan, pass.format());
  };
  bag.play(pass);
  if (radars.empty()) {
    const std::vector<std::string> usable =
        request.topic.empty() ? std::vector<std::string>() : find_radar_topics(bag, request, sink);
    fail_to_find(request, pass, "radar detections", as_arguments(request, "", usable));
  }
  radars.warn_of_unsigned_speeds();
  warn_of_radars_passed_over(request, pass, sink);
}

}  // namespace radarcal::io::ros
