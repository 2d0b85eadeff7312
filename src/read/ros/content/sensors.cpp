#include "read/ros/content/sensors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "read/input/scan_checks.hpp"
#include "read/ros/content/tf_edges.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

std::string namespace_of(const std::string& topic) {
  const std::string name = plain_topic_name(topic);
  return name.substr(0, name.rfind('/') + 1);
}

/// What is left of a name without the words for the kind of its messages: its namespace, and what
/// its last part says of a place or a number. Empty outside any namespace.
std::string identity_of(const std::string& name) {
  std::string identity = namespace_of(name);
  if (identity.empty()) return {};
  std::istringstream last(lower_case(plain_topic_name(name).substr(identity.size())));
  for (std::string word; std::getline(last, word, '_');) {
    if (word.size() <= 2 || std::any_of(word.begin(), word.end(), is_digit) ||
        mentions(word,
                 {"front", "rear", "back", "left", "right", "cent", "side", "top", "bottom"})) {
      identity += word + '_';
    }
  }
  return identity;
}

template <typename Item>
bool holds(const std::vector<Item>& items, const Item& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

class SensorFinder {
 public:
  SensorFinder(const Request& request, Survey& survey, Sink& sink)
      : request_(request), survey_(survey), sink_(sink) {}

  std::vector<Sensor> find() {
    if (const std::set<std::string> doubtful = sample(); !doubtful.empty()) {
      choose_dopplers(doubtful, survey_);
      if (!survey_.dopplers.empty()) sample();
    }
    leave_out_copies();
    turn_back_points();
    join_modes();
    adopt_names();
    for (Sensor& sensor : sensors_) {
      const std::string identity = identity_of(sensor.feeds[0].first);
      if (with_identity(identity).size() == 1)
        sensor.aliases.push_back('#' + identity + '#' + sensor.frame);
      report(sensor);
    }
    return sensors_;
  }

 private:
  /// Keeps each topic's first scans. Returns the topics whose Doppler field may be something else.
  std::set<std::string> sample() {
    constexpr std::size_t kMostScans = 100;
    constexpr std::size_t kMostPoints = 200'000;
    scans_.clear();
    std::map<std::string, std::pair<std::size_t, std::size_t>> counts;
    std::map<std::string, bool> doubts;
    const auto look = [&](const ScanReader& reader, const TopicScan& taken) {
      scans_[{reader.topic(), taken.frame}].push_back(taken);
      if (reader.type().ends_with("/PointCloud2")) clouds_.insert(reader.topic());
      const std::string name = reader.fields().doppler_name();
      doubts
          .try_emplace(reader.topic(), !name.empty() && is_vague_doppler(name) &&
                                           !reader.options().columns.contains("doppler"))
          .first->second &= are_whole(taken.scan.doppler);
      auto& [scans, points] = counts[reader.topic()];
      points += taken.scan.x.size();
      return ++scans < kMostScans && points < kMostPoints && scans_.size() < 16 * kMostRadars;
    };
    survey_.look(look, [&](const std::string& topic) {
      return request_.topic.empty() || is_chosen(request_, topic);
    });
    std::erase_if(scans_,
                  [&](const auto& feed) { return survey_.faults.contains(feed.first.first); });
    std::set<std::string> doubtful;
    for (const auto& [topic, is_doubtful] : doubts) {
      if (is_doubtful) doubtful.insert(topic);
    }
    return doubtful;
  }

  bool is_shared(const std::string& topic) const {
    return std::count_if(scans_.begin(), scans_.end(),
                         [&](const auto& feed) { return feed.first.first == topic; }) > 1;
  }

  static void absorb(Sensor& sensor, const Sensor& other, std::vector<Feed>& into) {
    into.insert(into.end(), other.feeds.begin(), other.feeds.end());
    sensor.copies.insert(sensor.copies.end(), other.copies.begin(), other.copies.end());
    sensor.aliases.insert(sensor.aliases.end(), other.aliases.begin(), other.aliases.end());
  }

  /// Of equal copies, one in the radar's own frame is kept; then a cloud; then the first by name.
  void leave_out_copies() {
    std::vector<Feed> feeds;
    for (const auto& feed : scans_) feeds.push_back(feed.first);
    const auto rank = [&](const Feed& feed) {
      return std::pair(names_the_vehicle(feed.second), !clouds_.contains(feed.first));
    };
    std::stable_sort(feeds.begin(), feeds.end(),
                     [&](const Feed& a, const Feed& b) { return rank(a) < rank(b); });
    const auto repeats = [&](const Sensor& part, const Sensor& whole) {
      return part.feeds[0].first != whole.feeds[0].first &&
             is_part_of(scans_.at(part.feeds[0]), scans_.at(whole.feeds[0]));
    };
    for (const Feed& feed : feeds) {
      Sensor sensor = sensor_of(feed, is_shared(feed.first));
      const auto whole = std::find_if(sensors_.begin(), sensors_.end(),
                                      [&](const Sensor& other) { return repeats(sensor, other); });
      if (whole != sensors_.end()) {
        absorb(*whole, sensor, whole->copies);
        continue;
      }
      std::erase_if(sensors_, [&](const Sensor& other) {
        const bool is_part = repeats(other, sensor);
        if (is_part) absorb(sensor, other, sensor.copies);
        return is_part;
      });
      sensors_.push_back(sensor);
    }
    std::sort(sensors_.begin(), sensors_.end(),
              [](const Sensor& a, const Sensor& b) { return a.name < b.name; });
  }

  /// The frame of /tf_static with the longest name that the topic has among its parts.
  static std::optional<std::string> link_of(const std::string& topic,
                                            const std::map<std::string, Transform>& links) {
    std::optional<std::string> best;
    for (const auto& [link, pose] : links) {
      std::string stem = link;
      for (const std::string_view ending : {"_link", "/link", "_frame"}) {
        if (stem.ends_with(ending)) stem.resize(stem.size() - ending.size());
      }
      std::string parts = '/' + plain_topic_name(topic) + '/';
      std::replace(parts.begin(), parts.end(), '_', '/');
      std::replace(stem.begin(), stem.end(), '_', '/');
      if (names_the_vehicle(link) || parts.find('/' + stem + '/') == std::string::npos) continue;
      if (!best || link.size() > best->size()) best = link;
    }
    return best;
  }

  void turn_back_points() {
    const auto is_labelled = [](const Sensor& sensor) { return names_the_vehicle(sensor.frame); };
    if (std::none_of(sensors_.begin(), sensors_.end(), is_labelled)) return;
    TfEdges edges;
    Player pass([&](const Topic& topic) { return is_tf(topic) ? edges.subscribe(topic) : nullptr; },
                nullptr);
    survey_.bag().play(pass);
    const TransformTree tree = edges.fixed();
    for (Sensor& sensor : sensors_) {
      if (!is_labelled(sensor)) continue;
      const std::map<std::string, Transform> links = tree.poses_in(sensor.frame);
      const std::optional<std::string> link = link_of(sensor.feeds[0].first, links);
      if (!link || !was_moved_from(links.at(*link), sensor.feeds[0], survey_)) continue;
      sensor.mount = links.at(*link);
      sensor.frame = *link;
    }
  }

  /// A frame alone does not tell, since some drivers give every radar the same one.
  void join_modes() {
    std::vector<std::pair<Feed, Feed>> pairs;
    for (auto a = sensors_.begin(); a != sensors_.end(); ++a) {
      for (auto b = a + 1; b != sensors_.end(); ++b) {
        const bool names_no_radar = a->frame.empty() || names_the_vehicle(a->frame);
        if (a->frame == b->frame &&
            (!names_no_radar || namespace_of(a->name) == namespace_of(b->name))) {
          pairs.emplace_back(a->feeds[0], b->feeds[0]);
        }
      }
    }
    if (pairs.empty()) return;
    for (const auto& pair : moving_as_one(pairs, survey_)) {
      const auto owner = [&](const Feed& feed) {
        return std::find_if(sensors_.begin(), sensors_.end(),
                            [&](const Sensor& sensor) { return holds(sensor.feeds, feed); });
      };
      const auto first = std::min(owner(pair.first), owner(pair.second));
      const auto second = std::max(owner(pair.first), owner(pair.second));
      if (first == second) continue;
      absorb(*first, *second, first->feeds);
      sensors_.erase(second);
    }
  }

  std::vector<Sensor*> with_identity(const std::string& identity) {
    std::vector<Sensor*> found;
    for (Sensor& sensor : sensors_) {
      if (!identity.empty() && identity_of(sensor.feeds[0].first) == identity)
        found.push_back(&sensor);
    }
    return found;
  }

  /// A sensor keeps the name that the options or a stored calibration know it by.
  void adopt_names() {
    const std::vector<std::string> named = sink_.radars_named();
    for (Sensor& sensor : sensors_) {
      const auto known = std::find_first_of(sensor.aliases.begin(), sensor.aliases.end(),
                                            named.begin(), named.end());
      if (!holds(named, sensor.name) && known != sensor.aliases.end()) sensor.name = *known;
    }
    if (!sink_.names_every_radar()) return;
    // What is left over on both sides belongs together if it is alone on its topic or of its
    // identity.
    for (const std::string& name : named) {
      if (std::any_of(sensors_.begin(), sensors_.end(),
                      [&](const Sensor& sensor) { return sensor.name == name; }))
        continue;
      std::vector<Sensor*> near;
      for (Sensor& sensor : sensors_) {
        if (plain_topic_name(sensor.feeds[0].first) == name && !holds(named, sensor.name))
          near.push_back(&sensor);
      }
      const auto is_alike = [&](const std::string& other) {
        return identity_of(other) == identity_of(name);
      };
      if (near.empty() && std::count_if(named.begin(), named.end(), is_alike) == 1)
        near = with_identity(identity_of(name));
      if (near.size() != 1 || holds(named, near[0]->name)) continue;
      warn("radar_renamed", name, near[0]->feeds[0],
           fmt::format("it is taken for the radar {}", printable(name)));
      near[0]->name = name;
    }
  }

  void report(const Sensor& sensor) const {
    const Feed& first = sensor.feeds[0];
    if (survey_.dopplers.contains(first.first)) {
      warn("doppler_chosen", sensor.name, first,
           fmt::format("'{}' behaves like Doppler, and is read as such; --column doppler=NAME "
                       "names another field",
                       printable(survey_.dopplers.at(first.first))));
    }
    for (const Feed& copy : sensor.copies) {
      warn("repeated_radar", sensor.name, copy,
           fmt::format("it repeats detections of {}, and is left out", printable(sensor.name)));
    }
    for (std::size_t i = 1; i < sensor.feeds.size(); ++i) {
      warn("topics_joined", sensor.name, sensor.feeds[i],
           fmt::format("it has the frame and the motion of {}, and is read as part of that radar; "
                       "NAME=BAG:/topic reads a topic by itself",
                       printable(sensor.name)));
    }
    if (sensor.mount) {
      warn("points_turned_back", sensor.name, first,
           fmt::format("its points were in {}, and were turned back into {} by /tf_static",
                       printable(first.second), printable(sensor.frame)));
    } else if (names_the_vehicle(sensor.frame)) {
      warn("labelled_as_vehicle_frame", sensor.name, first,
           fmt::format(
               "its points are labelled as being in {}, but are read as being in the radar's own "
               "frame. If they were moved, the result is not this radar's mount: record the "
               "driver's own topic, or /tf_static with a frame that is named like the topic",
               printable(sensor.frame)));
    }
  }

  void warn(const char* code, const std::string& radar, const Feed& feed,
            std::string_view text) const {
    sink_.warn({code, radar, fmt::format("{}: {}.", place_of(request_, feed.first), text)});
  }

  const Request& request_;
  Survey& survey_;
  Sink& sink_;
  std::map<Feed, std::vector<TopicScan>> scans_;
  std::set<std::string> clouds_;
  std::vector<Sensor> sensors_;
};

}  // namespace

Sensor sensor_of(const Feed& feed, bool is_shared) {
  const std::string topic = plain_topic_name(feed.first);
  const std::string with_frame = topic + '/' + feed.second;
  Sensor sensor{.name = is_shared ? with_frame : topic,
                .frame = feed.second,
                .aliases = {with_frame},
                .feeds = {feed}};
  if (!is_shared) sensor.aliases.push_back(topic);
  return sensor;
}

std::vector<Sensor> find_sensors(const Request& request, Survey& survey, Sink& sink) {
  return SensorFinder(request, survey, sink).find();
}

}  // namespace radarcal::io::ros
