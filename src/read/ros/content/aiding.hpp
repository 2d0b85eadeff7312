// Finds the topic to aid with. All candidates are kept until the end of the bag, since only then is
// it known which of them have data, and /tf_static may come late.
#pragma once

#include <map>

#include "read/input/field_names.hpp"
#include "read/ros/content/aiding_series.hpp"
#include "read/ros/content/tf_edges.hpp"

namespace radarcal::io::ros {

/// A topic, or two that make one aid: a gyro with its accelerometer, or a fix with an attitude.
struct Aid {
  const AidingSeries* series = nullptr;
  const AidingSeries* partner = nullptr;
  bool is_whole = true;  ///< false where it needs a partner, and has none

  /// As it follows "BAG:".
  std::string name() const { return series->topic + (partner ? '+' + partner->topic : ""); }
};

class Aiding {
 public:
  /// Plays the bag. Throws InputError unless one aid is best.
  Aiding(Bag& bag, const Request& request, Sink& sink);

  /// The names of the aids that would do, the most trusted first.
  static std::vector<std::string> list(Bag& bag, Content content, Sink& sink);

  const AidingSeries& series() const { return *chosen_.series; }
  /// Null unless two topics are joined.
  const AidingSeries* partner() const { return chosen_.partner; }
  const TransformTree& fixed_frames() const { return tree_; }
  /// Empty unless fixed transforms join the two frames, or they are one.
  std::optional<Transform> pose_of(const std::string& frame, const std::string& in) const;

  TopicClock clock(const AidingSeries& of) const;
  /// Moves the samples out of a series, and puts them on the bag's clock.
  std::vector<ImuSample> take_imu(const AidingSeries& of);
  std::string place() const;
  void warn(const char* code, std::string_view text) const;

 private:
  Aiding(const Request& request, Sink& sink);

  /// Fixes and attitudes take a pass of their own, which spares the others their memory.
  Player play(Bag& bag, bool reads_fixes);
  std::unique_ptr<Subscriber> subscribe(const Topic& topic, bool reads_fixes);
  void add_frames_of_tf();
  bool are_one_imu(const AidingSeries& gyro, const AidingSeries& accelerometer) const;
  std::vector<Aid> ranked_aids() const;
  Aid choose(const std::vector<Aid>& ranked) const;

  const Request& request_;
  Sink& sink_;
  std::string_view option_;
  BagClock bag_clock_;
  TfEdges edges_;
  TransformTree tree_;
  std::map<std::string, AidingSeries> candidates_;
  std::vector<std::string> not_read_;
  std::string tf_topic_;      ///< where the request names one
  std::string wanted_frame_;  ///< of that topic
  Aid chosen_;
};

/// Messages are in SI units, unless an option for one of these roles says that this driver's are
/// not.
double factor_of(std::initializer_list<Role> roles, const Request& request, const Sink& sink);

}  // namespace radarcal::io::ros
