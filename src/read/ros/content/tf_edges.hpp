// The transforms of /tf and /tf_static. One that never changes is fixed, whichever topic it is on.
#pragma once

#include <deque>
#include <map>
#include <tuple>

#include "read/ros/container/player.hpp"
#include "read/ros/content/clock.hpp"
#include "read/ros/content/transforms.hpp"

namespace radarcal::io::ros {

/// Whether it is a /tf or a /tf_static, in any namespace.
bool is_tf(const Topic& topic);

struct StampedPose {
  Stamp stamp;
  Vector3 position;
  Eigen::Quaterniond rotation;

  Transform transform() const { return Eigen::Translation3d(position) * rotation; }
};

class TfEdges {
 public:
  /// Without `keeps_motion`, there are no trajectories.
  explicit TfEdges(bool keeps_motion = false) : keeps_motion_(keeps_motion) {}

  std::unique_ptr<Subscriber> subscribe(const Topic& topic);

  TransformTree fixed() const;

  /// The topics and frames that travel. A wheel or a joint only turns, and odom is only corrected.
  std::vector<std::pair<std::string, std::string>> travelling() const;

  /// The product of all transforms from `frame` up to the root, as tf2 composes them; empty if none
  /// of them moves. It stops at odom, since what lies above that may jump (REP 105). The stamps are
  /// those of the transform that travels farthest, and the others are interpolated.
  std::vector<StampedPose> trajectory(const std::string& topic, const std::string& frame) const;

 private:
  class Reader;

  struct Edge {
    std::string parent;
    std::deque<StampedPose> samples;  ///< only the first, unless motion is kept
    std::size_t count = 0;
    bool moves = false;
    double travel = 0;  ///< m; the farthest that it gets from where it began
  };

  void add(const std::string& topic, const std::string& parent, const std::string& child,
           const StampedPose& pose);
  /// Of two parents, the one with more messages. An empty `topic` stands for all.
  const Edge* edge_above(const std::string& child, const std::string& topic) const;

  bool keeps_motion_;
  std::map<std::string, Edge> static_;  ///< by child
  /// By child, topic and parent.
  std::map<std::tuple<std::string, std::string, std::string>, Edge> dynamic_;
};

}  // namespace radarcal::io::ros
