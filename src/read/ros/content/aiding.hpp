// Finds the topic to aid with. All candidates are kept until the end of the bag, since only then is
// it known which of them have data, and /tf_static may come late.
#pragma once

#include <array>
#include <deque>
#include <map>

#include "read/ros/content/clock.hpp"
#include "read/ros/content/transforms.hpp"

namespace radarcal::io::ros {

struct AidingKind;

struct AidingSample {
  Stamp stamp;
  std::array<double, 4> angular{};   ///< the angular velocity, or the orientation
  Vector3 linear = Vector3::Zero();  ///< the velocity, an IMU's acceleration, or the position
  double heading = kNoNumber;        ///< rad, of the pose that comes with an odometry's velocity
  Vector2 place = Vector2::Zero();   ///< m, likewise
};

struct AidingSeries {
  std::string topic;  ///< for /tf, with the child frame after a slash
  const AidingKind* kind = nullptr;
  std::string frame;  ///< of the body that moves
  std::deque<AidingSample> samples;
  bool ever_turns = false;

  bool is_gyro() const;
};

class Aiding {
 public:
  /// Plays the bag. Throws InputError unless one topic is best.
  Aiding(Bag& bag, const Request& request, Sink& sink);

  const AidingSeries& series() const { return *chosen_; }
  std::optional<Transform> vehicle_from_body() const { return tree_.vehicle_from(series().frame); }
  /// Of the frame of /tf that was asked for, where that is fixed to the one that moves.
  const Transform& body_from_sensor() const { return body_from_sensor_; }
  TopicClock clock() const;
  std::string place() const;
  void warn(const char* code, std::string_view text) const;

 private:
  std::unique_ptr<Subscriber> subscribe(const Topic& topic);
  const AidingSeries* choose_frame(const std::vector<const AidingSeries*>& moving);
  const AidingSeries* choose();

  const Request& request_;
  Sink& sink_;
  std::string_view option_;
  BagClock bag_clock_;
  TransformTree tree_;
  std::map<std::string, AidingSeries> candidates_;
  std::vector<std::string> not_read_;
  std::string wanted_frame_;
  Transform body_from_sensor_ = Transform::Identity();
  const AidingSeries* chosen_ = nullptr;
};

}  // namespace radarcal::io::ros
