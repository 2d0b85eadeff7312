#include "read/ros/content/evidence.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "radarcal/ego_velocity.hpp"
#include "read/input/scan_checks.hpp"
#include "support/statistics.hpp"

namespace radarcal::io::ros {
namespace {

/// The velocity, if it is over 0.3 m/s and most detections are its inliers.
std::optional<EgoVelocity> clear_motion(const Scan& scan) {
  constexpr double kMoving = 0.3;  // m/s
  const std::optional<EgoVelocity> velocity = estimate_ego_velocity(scan).velocity;
  const bool is_clear = velocity &&
                        std::hypot(velocity->vx, velocity->vy, velocity->vz) > kMoving &&
                        2 * static_cast<std::size_t>(velocity->inliers) > scan.x.size();
  return is_clear ? velocity : std::nullopt;
}

bool holds_detection(const Scan& whole, const Scan& part, std::size_t point) {
  constexpr float kRounding = 0.01F;  // m and m/s, between two messages of one driver
  for (std::size_t i = 0; i < whole.x.size(); ++i) {
    if (std::abs(whole.x[i] - part.x[point]) < kRounding &&
        std::abs(whole.y[i] - part.y[point]) < kRounding &&
        std::abs(std::abs(whole.doppler[i]) - std::abs(part.doppler[point])) < kRounding) {
      return true;
    }
  }
  return false;
}

/// A copy in another frame has equal Dopplers. Several must be distinct, as at rest all are zero.
bool is_moved_copy(const Scan& a, const Scan& b) {
  constexpr std::size_t kFewestDistinct = 5;
  return a.doppler == b.doppler &&
         std::set(a.doppler.begin(), a.doppler.end()).size() >= kFewestDistinct;
}

enum class Motion { open, same, other };

/// Tests the median difference of two velocity series, ten scans at a time, against its scatter.
Motion compare(const std::vector<EgoVelocity>& a, const std::vector<EgoVelocity>& b) {
  constexpr std::size_t kStretch = 10;  // scans
  constexpr double kLongestGap = 0.5;   // s to interpolate over
  constexpr double kScaleError = 0.01;  // between two modes of one radar
  constexpr std::size_t kFewStretches = 2;
  std::size_t stretches = 0;
  std::size_t misses = 0;
  std::array<std::vector<double>, 2> differences;
  std::size_t next = 0;
  for (const EgoVelocity& own : a) {
    while (next < b.size() && b[next].time <= own.time) ++next;
    if (next == 0 || next == b.size() || b[next].time - b[next - 1].time > kLongestGap) continue;
    const double share = (own.time - b[next - 1].time) / (b[next].time - b[next - 1].time);
    differences[0].push_back(own.vx - std::lerp(b[next - 1].vx, b[next].vx, share));
    differences[1].push_back(own.vy - std::lerp(b[next - 1].vy, b[next].vy, share));
    if (differences[0].size() < kStretch) continue;
    bool differs = false;
    for (std::vector<double>& values : differences) {
      const double middle = median(values);
      for (double& value : values) value = std::abs(value - middle);
      // Twice the median deviation is over three standard errors of a median of ten.
      differs |= std::abs(middle) > 2 * median(values) + kScaleError * std::hypot(own.vx, own.vy);
      values.clear();
    }
    ++stretches;
    misses += differs ? 1 : 0;
  }
  if (misses > kFewStretches && 4 * misses > stretches) return Motion::other;
  return stretches >= kFewStretches && 20 * misses <= stretches ? Motion::same : Motion::open;
}

}  // namespace

bool is_part_of(const std::vector<TopicScan>& part, const std::vector<TopicScan>& whole) {
  constexpr double kLatency = 0.25;  // s between the two messages
  constexpr std::size_t kProbesPerScan = 8;
  constexpr std::size_t kEnough = 80;
  std::size_t probes = 0;
  std::size_t found = 0;
  for (const TopicScan& own : part) {
    // Beyond the ends of `whole`, the matching scan may merely not have been recorded.
    if (own.stamp.received < whole.front().stamp.received - kLatency / 10) continue;
    if (probes >= kEnough || own.stamp.received > whole.back().stamp.received + kLatency / 10)
      break;
    const std::size_t points = own.scan.x.size();
    // Steps of the golden ratio fall into no pattern, such as every second point.
    for (std::size_t i = 0; i < std::min(points, kProbesPerScan); ++i) {
      const auto point =
          static_cast<std::size_t>(std::fmod(static_cast<double>(probes++) * std::numbers::phi, 1) *
                                   static_cast<double>(points));
      const auto holds_it = [&](const TopicScan& other) {
        return std::abs(other.stamp.received - own.stamp.received) < kLatency &&
               (holds_detection(other.scan, own.scan, point) ||
                is_moved_copy(own.scan, other.scan));
      };
      found += std::any_of(whole.begin(), whole.end(), holds_it) ? 1 : 0;
    }
  }
  return probes > 0 && 5 * found >= 4 * probes;
}

void choose_dopplers(const std::set<std::string>& topics, Survey& survey) {
  constexpr int kEnoughScans = 20;
  constexpr int kFewScans = 3;
  std::map<std::string, std::map<std::string, int>> votes;  // by topic and field
  const auto fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
  const auto look = [&](const ScanReader& reader, const TopicScan& taken) {
    if (reader.points() == nullptr || !are_whole(taken.scan.doppler)) {
      votes.erase(reader.topic());
      return false;
    }
    std::map<std::string, int>& own = votes[reader.topic()];
    if (!own.empty() && std::max_element(own.begin(), own.end(), fewer)->second >= kEnoughScans)
      return true;
    for (const std::string& name : reader.fields().names()) {
      if (is_compensated(name) ||
          (is_known_field(name) && !FieldFinder({name}, {}, {}).locate(Role::doppler)))
        continue;
      InputOptions options = reader.options();
      options.columns["doppler"] = name;
      Scan scan;
      DetectionFields(reader.fields().names(), options, {})
          .append(reader.points()->reader(), reader.count(), {}, scan);
      if (!are_whole(scan.doppler) && clear_motion(scan)) ++own[name];
    }
    return true;
  };
  survey.look(look, [&](const std::string& topic) { return topics.contains(topic); });
  for (const auto& [topic, own] : votes) {
    const auto best = std::max_element(own.begin(), own.end(), fewer);
    if (best != own.end() && best->second >= kFewScans) survey.dopplers[topic] = best->first;
  }
}

std::vector<std::pair<Feed, Feed>> moving_as_one(std::vector<std::pair<Feed, Feed>> pairs,
                                                 Survey& survey) {
  constexpr std::size_t kMostScans = 3000;  // minutes of driving, which have turns in them
  constexpr std::size_t kScansPerCheck = 50;
  std::map<Feed, std::vector<EgoVelocity>> velocities;
  const auto motion_of = [&](const auto& pair) {
    return compare(velocities[pair.first], velocities[pair.second]);
  };
  const auto is_open = [&](const std::string& topic) {
    return std::any_of(pairs.begin(), pairs.end(), [&](const auto& pair) {
      return pair.first.first == topic || pair.second.first == topic;
    });
  };
  const auto look = [&](const ScanReader& reader, const TopicScan& taken) {
    std::optional<EgoVelocity> velocity = clear_motion(taken.scan);
    if (!velocity) return is_open(reader.topic());
    velocity->time = taken.stamp.header_or_received();
    std::vector<EgoVelocity>& own = velocities[{reader.topic(), taken.frame}];
    own.push_back(*velocity);
    if (own.size() % kScansPerCheck == 0)
      std::erase_if(pairs, [&](const auto& pair) { return motion_of(pair) == Motion::other; });
    return own.size() < kMostScans && is_open(reader.topic());
  };
  survey.look(look, is_open);
  std::erase_if(pairs, [&](const auto& pair) { return motion_of(pair) != Motion::same; });
  return pairs;
}

void turn_back(const Transform& mount, Scan& scan) {
  // A planar radar's points all lie at one height, be it zero or the radar's own.
  const bool is_planar =
      std::adjacent_find(scan.z.begin(), scan.z.end(), std::not_equal_to()) == scan.z.end();
  if (is_planar) scan.z.clear();
  const Transform radar_from_vehicle = mount.inverse();
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const Vector3 point =
        radar_from_vehicle *
        Vector3(scan.x[i], scan.y[i], is_planar ? mount.translation().z() : scan.z[i]);
    scan.x[i] = static_cast<float>(point.x());
    scan.y[i] = static_cast<float>(point.y());
    if (!is_planar) scan.z[i] = static_cast<float>(point.z());
  }
}

bool was_moved_from(const Transform& mount, const Feed& feed, Survey& survey) {
  constexpr int kEnoughScans = 50;
  constexpr double kNoise = 0.1;  // m/s
  const auto inliers = [&](const Scan& scan) {
    return estimate_ego_velocity(scan, {.inlier_threshold = kNoise}).inliers.size();
  };
  int scans = 0;
  int votes = 0;
  const auto look = [&](const ScanReader& /*reader*/, const TopicScan& taken) {
    if (taken.frame != feed.second) return true;
    Scan turned = taken.scan;
    turn_back(mount, turned);
    if (!clear_motion(taken.scan) && !clear_motion(turned)) return true;
    const std::size_t as_given = inliers(taken.scan);
    const std::size_t as_turned = inliers(turned);
    if (as_given != as_turned) votes += as_turned > as_given ? 1 : -1;
    return ++scans < kEnoughScans;
  };
  survey.look(look, [&](const std::string& topic) { return topic == feed.first; });
  // A sign test: by chance, the sum of n votes has a standard deviation of sqrt(n).
  return votes >= -2 * std::sqrt(scans);
}

}  // namespace radarcal::io::ros
