#include "read/ros/content/aiding.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "read/input/options.hpp"
#include "read/ros/content/survey.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

/// s. Aiding has no option for its time offset, so it is put on the radars' clock sooner.
constexpr double kAidingClockTolerance = 2;

/// A command or a goal, or the pose of something that is seen or drawn, which then has an id.
bool is_not_own_motion(const Topic& topic, const Decoder& decoder, Content content) {
  return mentions(topic.name, {"cmd", "command", "goal", "setpoint", "initial"}) ||
         (topic.type.ends_with("/Path") && mentions(topic.name, {"plan"})) ||
         topic.type.starts_with("visualization_msgs/") ||
         (content == Content::poses && decoder.has("id"));
}

/// "lidar" where "/tf/lidar" or "/tf:lidar" is asked of the topic "/tf".
std::string frame_asked_of(const Request& request, const Topic& topic) {
  const std::string asked = plain_topic_name(request.topic);
  const std::string name = plain_topic_name(topic.name);
  const bool goes_on = asked.starts_with(name + '/') || asked.starts_with(name + ':');
  return goes_on ? plain_frame_name(asked.substr(name.size() + 1)) : "";
}

/// RealSense's driver calls the two frames camera_gyro_optical_frame and
/// camera_accel_optical_frame.
std::string without_sensor_word(std::string frame) {
  for (const std::string_view word : {"gyroscope", "gyro", "accelerometer", "accel"}) {
    if (const std::size_t at = frame.find(word); at != std::string::npos)
      frame.erase(at, word.size());
  }
  return frame;
}

std::vector<std::string> names_of(const std::vector<Aid>& aids) {
  std::vector<std::string> names;
  for (const Aid& aid : aids) {
    if (aid.is_whole) names.push_back(aid.name());
  }
  return names;
}

auto rank_of(const Aid& aid) {
  const bool is_fix = aid.series->kind == AidingKind::fix;
  return std::tuple(!(is_fix ? aid.is_whole : aid.series->has_angular), !aid.is_whole,
                    aid.partner != nullptr, aid.series->kind);
}

}  // namespace

Aiding::Aiding(const Request& request, Sink& sink)
    : request_(request),
      sink_(sink),
      option_(request.content == Content::poses ? "--poses "
              : request.content == Content::imu ? "--imu "
                                                : "--yaw-rate "),
      edges_(request.content == Content::poses) {}

Aiding::Aiding(Bag& bag, const Request& request, Sink& sink) : Aiding(request, sink) {
  bag_clock_ = find_bag_clock(bag, request, sink);
  const Player pass = play(bag, false);
  add_frames_of_tf();
  if (request.content == Content::poses && ranked_aids().empty()) play(bag, true);
  std::vector<Aid> aids = ranked_aids();
  const auto is_another = [&](const Aid& aid) {
    return !request.topic.empty() && (tf_topic_.empty() || aid.series->kind != AidingKind::tf) &&
           !is_chosen(request, aid.name()) && !is_chosen(request, aid.series->topic) &&
           (aid.partner == nullptr || !is_chosen(request, aid.partner->topic));
  };
  std::vector<std::string> usable = names_of(aids);
  usable.insert(usable.end(), not_read_.begin(), not_read_.end());
  std::erase_if(aids, is_another);
  if (aids.empty()) {
    fail_to_find(request, pass,
                 request.content == Content::poses
                     ? "poses (Odometry, PoseStamped, Path, /tf, or NavSatFix with Imu)"
                 : request.content == Content::imu
                     ? "IMU samples (Imu)"
                     : "yaw rate (Imu, Odometry, TwistStamped or VelocityReport)",
                 as_arguments(request, option_, usable));
  }
  chosen_ = choose(aids);
  if (chosen_.is_whole) return;
  throw InputError(place() +
                   (request.content == Content::poses
                        ? ": it has positions but no attitude, and no Imu of the bag has an "
                          "orientation; poses need both, as an INS or an odometry gives them"
                        : ": it has a gyro but no accelerometer, and no other Imu topic has one in "
                          "its frame; pass it with --yaw-rate, or record the accelerometer too"));
}

std::vector<std::string> Aiding::list(Bag& bag, Content content, Sink& sink) {
  const Request request{.content = content};
  Aiding aiding(request, sink);
  aiding.play(bag, false);
  aiding.add_frames_of_tf();
  if (content == Content::poses) aiding.play(bag, true);
  std::vector<Aid> aids = aiding.ranked_aids();
  const auto stands = [](const Aid& aid) { return std::get<0>(rank_of(aid)); };
  if (!std::all_of(aids.begin(), aids.end(), stands)) std::erase_if(aids, stands);
  return names_of(aids);
}

std::optional<Transform> Aiding::pose_of(const std::string& frame, const std::string& in) const {
  const std::map<std::string, Transform> poses = tree_.poses_in(in);
  const auto found = poses.find(frame);
  return found != poses.end() ? std::optional(found->second) : std::nullopt;
}

TopicClock Aiding::clock(const AidingSeries& of) const {
  return {bag_clock_, kAidingClockTolerance, place_of(request_, of.topic), {}, sink_};
}

std::vector<ImuSample> Aiding::take_imu(const AidingSeries& of) {
  AidingSeries& series = candidates_.at(of.topic);
  const std::vector<double> times = clock(of).times_of(
      std::move(series.received), [&](std::size_t i) { return series.imu[i].time; });
  for (std::size_t i = 0; i < times.size(); ++i) series.imu[i].time = times[i];
  return std::move(series.imu);
}

std::string Aiding::place() const { return place_of(request_, chosen_.name()); }

void Aiding::warn(const char* code, std::string_view text) const {
  sink_.warn({.code = code, .message = fmt::format("{}: {}", place(), text)});
}

Player Aiding::play(Bag& bag, bool reads_fixes) {
  Player pass([this, reads_fixes](const Topic& topic) { return subscribe(topic, reads_fixes); },
              reads_fixes ? nullptr : &sink_);
  bag.play(pass);
  tree_ = edges_.fixed();
  return pass;
}

std::unique_ptr<Subscriber> Aiding::subscribe(const Topic& topic, bool reads_fixes) {
  const bool is_named = is_chosen(request_, topic.name);
  if (is_tf(topic)) {
    if (reads_fixes) return nullptr;
    if (is_named && request_.content != Content::poses)
      throw Unsuitable("its messages are of another kind");
    if (is_named || !frame_asked_of(request_, topic).empty()) {
      tf_topic_ = topic.name;
      wanted_frame_ = frame_asked_of(request_, topic);
    }
    return edges_.subscribe(topic);
  }
  std::optional<Decoder> decoder;
  try {
    decoder.emplace(topic);
  } catch (const Unsuitable&) {
    if (is_named) throw;
    return nullptr;
  }
  const std::optional<AidingKind> kind = kind_of(*decoder, request_.content);
  if (!kind && is_named) throw Unsuitable("its messages are of another kind");
  if (!kind) return nullptr;
  if ((*kind >= AidingKind::fix) != reads_fixes) {
    if (!is_named) return nullptr;
    throw Unsuitable("it needs both a NavSatFix with a fix and an Imu with an orientation");
  }
  const bool may_be_partner = reads_fixes || request_.content == Content::imu;
  if (!is_named && is_not_own_motion(topic, *decoder, request_.content)) {
    if (!topic.type.starts_with("visualization_msgs/")) not_read_.push_back(topic.name);
    return nullptr;
  }
  if (!is_named && !request_.topic.empty() && !may_be_partner) {
    not_read_.push_back(topic.name);
    return nullptr;
  }
  AidingSeries& series = candidates_[topic.name];
  series.topic = topic.name;
  return read_series(std::move(*decoder), request_.content, series);
}

void Aiding::add_frames_of_tf() {
  if (request_.content != Content::poses) return;
  std::vector<std::pair<std::string, std::string>> frames = edges_.travelling();
  std::vector<std::string> names;
  names.reserve(frames.size());
  for (const auto& [topic, frame] : frames) names.push_back(topic + '/' + frame);
  if (!request_.topic.empty()) {
    std::erase_if(frames, [&](const auto& frame) { return frame.first != tf_topic_; });
    if (tf_topic_.empty()) not_read_.insert(not_read_.end(), names.begin(), names.end());
  }
  if (!wanted_frame_.empty()) frames = {{tf_topic_, wanted_frame_}};
  if (frames.empty() && !tf_topic_.empty()) {
    throw InputError(
        fmt::format("{0}: none of its frames travels; name one that turns as {0}/FRAME",
                    place_of(request_, tf_topic_)));
  }
  for (const auto& [topic, frame] : frames) {
    AidingSeries series{topic + '/' + frame, AidingKind::tf, frame};
    for (const StampedPose& pose : edges_.trajectory(topic, frame)) {
      const Eigen::Quaterniond& q = pose.rotation;
      series.samples.push_back({pose.stamp, {q.x(), q.y(), q.z(), q.w()}, pose.position});
      series.has_angular |= !q.vec().isZero(0);
    }
    if (series.samples.empty() && !wanted_frame_.empty()) {
      throw InputError(fmt::format(
          "{}: the frame '{}' neither moves, nor is it fixed below one that does{}{}",
          request_.path, printable(frame),
          names.empty() ? "" : ". Use one of these:", as_arguments(request_, option_, names)));
    }
    candidates_[topic + '/' + frame] = std::move(series);
  }
}

/// An offset between the two would add to the accelerations in turns, so they must be in one
/// housing.
bool Aiding::are_one_imu(const AidingSeries& gyro, const AidingSeries& accelerometer) const {
  constexpr double kOneHousing = 0.02;  // m
  const std::optional<Transform> pose = pose_of(accelerometer.frame, gyro.frame);
  return pose ? pose->translation().norm() < kOneHousing
              : without_sensor_word(gyro.frame) == without_sensor_word(accelerometer.frame);
}

std::vector<Aid> Aiding::ranked_aids() const {
  std::vector<Aid> aids;
  for (const auto& [topic, series] : candidates_) {
    if (series.is_empty() || series.kind == AidingKind::attitude) continue;
    const bool is_fix = series.kind == AidingKind::fix;
    const bool is_lone_gyro = request_.content == Content::imu && !series.has_linear;
    const std::size_t before = aids.size();
    for (const auto& entry : candidates_) {
      const AidingSeries& other = entry.second;
      if (is_fix ? other.kind == AidingKind::attitude && other.has_angular
                 : is_lone_gyro && other.has_linear && !other.has_angular &&
                       are_one_imu(series, other)) {
        aids.push_back({&series, &other});
      }
    }
    if (aids.size() == before) aids.push_back({&series, nullptr, !is_fix && !is_lone_gyro});
  }
  // An accelerometer that has found its gyro is no aid by itself.
  const std::vector<Aid> all = aids;
  std::erase_if(aids, [&](const Aid& aid) {
    return std::any_of(all.begin(), all.end(),
                       [&](const Aid& other) { return other.partner == aid.series; });
  });
  std::stable_sort(aids.begin(), aids.end(),
                   [](const Aid& a, const Aid& b) { return rank_of(a) < rank_of(b); });
  return aids;
}

Aid Aiding::choose(const std::vector<Aid>& ranked) const {
  std::vector<std::string> names = names_of(ranked);
  if (names.size() < 2 || !ranked[0].is_whole) return ranked[0];
  if (rank_of(ranked[0]) == rank_of(ranked[1])) {
    throw InputError(fmt::format("{} has several topics that would do. Choose one:{}",
                                 request_.path, as_arguments(request_, option_, names)));
  }
  names.erase(names.begin());
  sink_.warn({.code = "topic_chosen",
              .message = fmt::format("{}uses {}. Name another topic to use that: {}.", option_,
                                     place_of(request_, ranked[0].name()), listed(names))});
  return ranked[0];
}

double factor_of(std::initializer_list<Role> roles, const Request& request, const Sink& sink) {
  InputOptions options = sink.options_for("");
  overlay(options, request.own);
  for (const Role role : roles) {
    if (const std::optional<double> factor = given_factor(role, options)) return *factor;
  }
  return 1;
}

}  // namespace radarcal::io::ros
