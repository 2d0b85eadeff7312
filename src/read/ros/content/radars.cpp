#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "read/input/text.hpp"
#include "read/ros/content/content.hpp"
#include "read/ros/content/sensors.hpp"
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

/// Hands the scans of each feed to its sensor's sink.
class Radars {
 public:
  Radars(const Request& request, BagClock clock, std::vector<Sensor> sensors, Sink& sink)
      : request_(request), clock_(clock), sensors_(std::move(sensors)), sink_(sink) {}

  bool empty() const { return sinks_.empty(); }

  void add(const ScanReader& reader, TopicScan& taken, const std::string& container) {
    const Feed feed{reader.topic(), taken.frame};
    auto known = routes_.find(feed);
    if (known == routes_.end())
      known = routes_.emplace(feed, open(feed, reader, taken, container)).first;
    Route& route = known->second;
    if (route.sink == nullptr) return;
    taken.scan.time = route.clock.time_of(taken.stamp);
    if (route.watch.has_restarted(taken.scan.time)) {
      throw InputError(fmt::format(
          "{}: its stamps go back to {:.1f} s, so the radar overlaps itself in time; give each "
          "recording as a bag of its own, with --drive between them",
          place_of(request_, feed.first), taken.scan.time));
    }
    if (const std::optional<Transform>& mount = sensors_[route.sensor].mount)
      turn_back(*mount, taken.scan);
    route.sink->add(taken.scan);
    for (const float doppler : taken.scan.doppler) {
      route.receding += doppler > 0 ? 1 : 0;
      route.approaching += doppler < 0 ? 1 : 0;
    }
  }

  void warn_of_unsigned_speeds() const {
    constexpr std::size_t kEnoughToJudge = 1000;
    for (const auto& [feed, route] : routes_) {
      if (route.approaching > 0 || route.receding < kEnoughToJudge) continue;
      sink_.warn({"unsigned_doppler", sensors_[route.sensor].name,
                  place_of(request_, feed.first) + ": its Doppler is never negative. Unless the "
                                                   "radar looks straight back, the field is a "
                                                   "speed without a sign, which is of no use; name "
                                                   "another with --column doppler=NAME."});
    }
  }

 private:
  struct Route {
    std::size_t sensor = 0;
    TopicClock clock;
    RadarSink* sink = nullptr;  ///< null for a copy
    RestartWatch watch;
    std::size_t receding = 0;
    std::size_t approaching = 0;
  };

  Route open(const Feed& feed, const ScanReader& reader, const TopicScan& first,
             const std::string& container) {
    const auto holds = [&](const std::vector<Feed>& feeds) {
      return std::find(feeds.begin(), feeds.end(), feed) != feeds.end();
    };
    std::size_t index = 0;
    while (index < sensors_.size() && !holds(sensors_[index].feeds) &&
           !holds(sensors_[index].copies))
      ++index;
    if (index == sensors_.size()) {
      // It came too late for the survey, on a topic that another radar may have had to itself.
      const auto sibling = routes_.lower_bound({feed.first, {}});
      sensors_.push_back(
          sensor_of(feed, sibling != routes_.end() && sibling->first.first == feed.first));
    }
    const Sensor& sensor = sensors_[index];
    const std::string place = place_of(request_, feed.first);
    Route route{index, TopicClock(clock_, kRadarClockTolerance, place, sensor.name, sink_)};
    if (holds(sensor.copies)) return route;
    if (!sinks_.contains(index)) {
      if (sinks_.size() == kMostRadars) {
        throw InputError(fmt::format(
            "{}: its frame_id keeps changing, or the bag has more than {} radars; each frame of a "
            "topic is taken for a radar",
            place, kMostRadars));
      }
      RadarInfo info{sensor.name, sensor.frame,
                     fmt::format("{}, {}", container, printable(reader.type())),
                     reader.fields().describe()};
      info.fields["t"] = first.stamp.header != 0 ? "header.stamp" : "receive time";
      info.aliases = sensor.aliases;
      sinks_[index] = &sink_.open_radar(info);
    }
    route.sink = sinks_[index];
    return route;
  }

  const Request& request_;
  BagClock clock_;
  std::vector<Sensor> sensors_;
  Sink& sink_;
  std::map<Feed, Route> routes_;
  std::map<std::size_t, RadarSink*> sinks_;  ///< by sensor
};

void warn_of_radars_passed_over(const Request& request, const Player& pass, const Survey& survey,
                                Sink& sink) {
  for (const Channel* channel : pass.channels()) {
    const bool is_like_a_radar = survey.faults.contains(channel->name) ||
                                 mentions(channel->name + channel->type, {"radar"}) ||
                                 mentions(channel->refusal, {"xcdr2"});
    if (!is_near_miss(*channel) || !is_like_a_radar) continue;
    sink.warn({.code = "topic_passed_over",
               .message = fmt::format("{} is left out: {}.", place_of(request, channel->name),
                                      channel->refusal)});
  }
}

}  // namespace

void read_radars(Bag& bag, const Request& request, Sink& sink) {
  Survey survey(bag, request, sink);
  const std::vector<Sensor> sensors = find_sensors(request, survey, sink);
  Radars radars(request, find_bag_clock(bag, request, sink), sensors, sink);
  ScanReader::Receiver receive;
  Player pass(
      [&](const Topic& topic) -> std::unique_ptr<Subscriber> {
        if (!request.topic.empty() && !is_chosen(request, topic.name)) return nullptr;
        // A faulty topic does not cost the others. Without others, its fault is the error.
        if (survey.faults.contains(topic.name) && !sensors.empty()) {
          const std::string& fault = survey.faults.at(topic.name);
          const std::string place = place_of(request, topic.name) + ": ";
          throw Unsuitable(fault.substr(fault.starts_with(place) ? place.size() : 0));
        }
        return std::make_unique<ScanReader>(topic, request, survey.options_for(topic.name),
                                            receive);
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
  warn_of_radars_passed_over(request, pass, survey, sink);
}

}  // namespace radarcal::io::ros
