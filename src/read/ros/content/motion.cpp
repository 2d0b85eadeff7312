// Yaw rates and poses. All candidates are kept until the end, since only then is it known which of
// them have data, and /tf_static may come late.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "read/input/text.hpp"
#include "read/ros/content/content.hpp"
#include "read/ros/content/survey.hpp"
#include "read/ros/content/topics.hpp"
#include "read/ros/content/transforms.hpp"
#include "support/angles.hpp"

namespace radarcal::io::ros {
namespace {

/// s. Aiding has no option for its time offset, so it is put on the radars' clock sooner.
constexpr double kAidingClockTolerance = 2;

/// A kind of message, known by its fields.
struct Kind {
  Content content;
  std::string_view angular;  ///< the angular velocity, or the orientation
  std::string_view linear;   ///< the velocity, a gyro's acceleration, or the position
};

// The most trusted first.
constexpr std::array<Kind, 6> kKinds = {{
    {Content::yaw_rate, "angular_velocity", "linear_acceleration"},
    {Content::yaw_rate, "twist.twist.angular", "twist.twist.linear"},
    {Content::yaw_rate, "twist.angular", "twist.linear"},
    {Content::yaw_rate, "angular", "linear"},
    {Content::poses, "pose.pose.orientation", "pose.pose.position"},
    {Content::poses, "pose.orientation", "pose.position"},
}};

struct Sample {
  Stamp stamp;
  std::array<double, 4> angular{};
  Vector3 linear = Vector3::Zero();
};

struct Series {
  std::string topic;
  const Kind* kind = nullptr;
  std::string frame;  ///< of the body that moves
  std::deque<Sample> samples;
  bool ever_turns = false;

  bool is_gyro() const { return kind == kKinds.data(); }
};

class SeriesReader final : public Subscriber {
 public:
  SeriesReader(Decoder decoder, Series& series)
      : decoder_(std::move(decoder)),
        header_(decoder_),
        angular_(decoder_, std::string(series.kind->angular)),
        linear_(decoder_, std::string(series.kind->linear)),
        w_(decoder_.watch(std::string(series.kind->angular) + ".w")),
        child_(decoder_.watch("child_frame_id")),
        series_(series) {}

  void take(const Message& message) override {
    decoder_.decode(message.data);
    const Vector3 angular = angular_.at();
    if (!angular.allFinite()) return;
    if (series_.samples.empty()) series_.frame = moving_frame();
    series_.samples.push_back(
        {header_.stamp(message),
         {angular.x(), angular.y(), angular.z(), w_ != nullptr ? w_->number() : 0},
         linear_.at()});
    series_.ever_turns |= !angular.isZero(0);
  }

 private:
  std::string moving_frame() const {
    if (child_ != nullptr) return plain_frame_name(std::string(child_->text()));
    return series_.kind->content == Content::yaw_rate ? header_.frame() : std::string();
  }

  Decoder decoder_;
  Header header_;
  VectorColumns angular_;
  VectorColumns linear_;
  const Column* w_;
  const Column* child_;
  Series& series_;
};

const Kind* kind_of(const Decoder& decoder, Content content) {
  for (const Kind& kind : kKinds) {
    if (kind.content == content && decoder.has(std::string(kind.angular) + ".z")) return &kind;
  }
  return nullptr;
}

/// One pass that finds the topic to use, and the fixed transforms.
class Aiding {
 public:
  Aiding(Bag& bag, const Request& request, Sink& sink)
      : request_(request),
        sink_(sink),
        option_(request.content == Content::poses ? "--poses " : "--yaw-rate "),
        bag_clock_(find_bag_clock(bag, request, sink)) {
    Player pass([this](const Topic& topic) { return subscribe(topic); }, &sink);
    bag.play(pass);
    chosen_ = choose();
    if (chosen_ != nullptr) return;
    fail_to_find(request, pass,
                 request.content == Content::poses ? "poses (Odometry or PoseStamped)"
                                                   : "yaw rate (Imu, Odometry or TwistStamped)",
                 as_arguments(request, option_, not_read_));
  }

  const Series& series() const { return *chosen_; }
  std::optional<Transform> vehicle_from_body() const { return tree_.vehicle_from(series().frame); }
  TopicClock clock() const { return {bag_clock_, kAidingClockTolerance, place(), {}, sink_}; }

  void warn(const char* code, std::string_view text) const {
    sink_.warn({.code = code, .message = fmt::format("{}: {}", place(), text)});
  }

 private:
  std::string place() const { return place_of(request_, series().topic); }

  std::unique_ptr<Subscriber> subscribe(const Topic& topic) {
    const bool is_named = is_chosen(request_, topic.name);
    if (is_tf_static(topic) && !is_named) return collect_transforms(topic, tree_);
    std::optional<Decoder> decoder;
    try {
      decoder.emplace(topic);
    } catch (const Unsuitable&) {
      if (is_named) throw;
      return nullptr;
    }
    const Kind* kind = kind_of(*decoder, request_.content);
    if (kind == nullptr && is_named) throw Unsuitable("its messages are of another kind");
    if (kind == nullptr) return nullptr;
    const bool is_a_wish = mentions(topic.name, {"cmd", "command", "goal", "setpoint", "initial"});
    if (!is_named && (!request_.topic.empty() || is_a_wish)) {
      not_read_.push_back(topic.name);
      return nullptr;
    }
    Series& series = candidates_.try_emplace(topic.name, Series{topic.name, kind}).first->second;
    return std::make_unique<SeriesReader>(std::move(*decoder), series);
  }

  const Series* choose() const {
    std::vector<const Series*> ranked;
    for (const auto& [topic, series] : candidates_) {
      if (!series.samples.empty()) ranked.push_back(&series);
    }
    if (ranked.empty()) return nullptr;
    // Drivers that do not measure a turn send zeros.
    const auto rank = [](const Series* series) {
      return std::pair(!series->ever_turns, series->kind);
    };
    std::stable_sort(ranked.begin(), ranked.end(),
                     [&](const Series* a, const Series* b) { return rank(a) < rank(b); });
    if (ranked.size() == 1) return ranked[0];

    std::vector<std::string> topics;
    topics.reserve(ranked.size());
    for (const Series* series : ranked) topics.push_back(series->topic);
    if (rank(ranked[0]) == rank(ranked[1])) {
      throw InputError(fmt::format("{} has several topics that would do. Choose one:{}",
                                   request_.path, as_arguments(request_, option_, topics)));
    }
    topics.erase(topics.begin());
    sink_.warn({.code = "topic_chosen",
                .message = fmt::format("{}uses {}. Name another topic to use that: {}.", option_,
                                       place_of(request_, ranked[0]->topic), listed(topics))});
    return ranked[0];
  }

  const Request& request_;
  Sink& sink_;
  std::string_view option_;
  BagClock bag_clock_;
  TransformTree tree_;
  std::map<std::string, Series> candidates_;
  std::vector<std::string> not_read_;
  const Series* chosen_ = nullptr;
};

/// Without a transform, a gyro that plainly does not stand upright is levelled by gravity.
Transform level_by_gravity(const Aiding& aiding) {
  constexpr double kLeastTilt = radians(20);
  Vector3 up = Vector3::Zero();
  for (const Sample& sample : aiding.series().samples) up += sample.linear;
  const double length = up.norm();
  // Less than this is not gravity, in m/s^2 or in g: the driver has taken it out.
  const bool feels_gravity = length > 0.8 * static_cast<double>(aiding.series().samples.size());
  if (!feels_gravity || !std::isfinite(length) || up[2] > length * std::cos(kLeastTilt))
    return Transform::Identity();
  aiding.warn("gyro_levelled",
              fmt::format("/tf_static does not place its frame, and gravity shows its z axis to be "
                          "{:.0f} degrees from upright, so the yaw rate is taken about gravity.",
                          degrees(std::atan2(std::hypot(up[0], up[1]), up[2]))));
  return from_rpy(Vector3::Zero(),
                  {std::atan2(up.y(), up.z()), std::atan2(-up.x(), up.tail<2>().norm()), 0});
}

/// A velocity in a map's frame, as satellite receivers give it, is no forward speed.
bool has_speed(const Series& series) {
  const std::string& frame = series.frame;
  const bool is_in_a_map = frame == "odom" || frame.ends_with("/odom") ||
                           mentions(frame, {"map", "world", "earth", "enu", "utm", "gps", "gnss"});
  return !series.is_gyro() && !is_in_a_map &&
         std::any_of(series.samples.begin(), series.samples.end(),
                     [](const Sample& sample) { return !sample.linear.isZero(0); });
}

}  // namespace

void read_yaw_rate(Bag& bag, const Request& request, Sink& sink) {
  const Aiding aiding(bag, request, sink);
  const Series& series = aiding.series();
  std::optional<Transform> mount = aiding.vehicle_from_body();
  if (!mount) mount = series.is_gyro() ? level_by_gravity(aiding) : Transform::Identity();
  const bool with_speed = has_speed(series);
  TopicClock clock = aiding.clock();
  for (const auto& [stamp, angular, linear] : series.samples) {
    const Vector3 turn = mount->linear() * Vector3(angular.data());
    YawRate yaw_rate{.time = clock.time_of(stamp), .yaw_rate = turn[2]};
    // A body beside the vehicle's origin moves forward faster on the outside of a turn.
    const double speed = (mount->linear() * linear).x() + turn.z() * mount->translation().y();
    if (with_speed && std::isfinite(speed)) yaw_rate.speed = speed;
    sink.add(yaw_rate);
  }
}

void read_poses(Bag& bag, const Request& request, Sink& sink) {
  const Aiding aiding(bag, request, sink);
  const Transform body_from_vehicle =
      aiding.vehicle_from_body().value_or(Transform::Identity()).inverse();
  TopicClock clock = aiding.clock();
  bool has_poses = false;
  for (const auto& [stamp, quaternion, position] : aiding.series().samples) {
    const std::optional<Transform> body = from_quaternion(position, quaternion);
    if (!body) continue;
    const Transform vehicle = *body * body_from_vehicle;
    sink.add(Pose{clock.time_of(stamp), vehicle.translation().x(), vehicle.translation().y(),
                  to_rpy(vehicle).z()});
    has_poses = true;
  }
  if (!has_poses) {
    throw InputError(fmt::format("{}: its orientations were never set; name another topic",
                                 place_of(request, aiding.series().topic)));
  }
}

}  // namespace radarcal::io::ros
