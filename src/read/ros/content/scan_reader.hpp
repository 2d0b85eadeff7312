// Turns the messages of one topic into scans, if it is a radar.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "read/input/detection_fields.hpp"
#include "read/ros/container/player.hpp"
#include "read/ros/content/clock.hpp"
#include "read/ros/content/points.hpp"

namespace radarcal::io::ros {

struct TopicScan {
  Stamp stamp;
  std::string frame;
  Scan scan;  ///< never empty; its time is left to the receiver
};

class ScanReader final : public Subscriber {
 public:
  using Receiver = std::function<void(const ScanReader&, TopicScan&)>;

  /// Throws Unsuitable if the definition shows that this is no radar. A cloud shows it with its
  /// first points. A topic that the request names need not look like a radar's.
  ScanReader(const Topic& topic, const Request& request, InputOptions options, Receiver receiver);

  void take(const Message& message) override;
  void finish() override;

  const std::string& topic() const { return topic_; }
  const std::string& type() const { return type_; }
  /// Once there has been a scan.
  const DetectionFields& fields() const { return *fields_; }
  const InputOptions& options() const { return options_; }
  /// Those of the last message, for the receiver; null where a scan spans many messages.
  const Points* points() const { return point_number_ == nullptr ? points_.get() : nullptr; }
  std::size_t count() const { return count_; }

 private:
  struct Pending {
    TopicScan taken;
    double last_point_number = 0;
  };

  void find_list();
  void refuse_objects(const std::string& list) const;
  void hand_over(TopicScan& taken);
  void follow_field_names();

  std::string topic_;
  std::string type_;
  std::string place_;
  InputOptions options_;
  Receiver receiver_;
  Decoder decoder_;
  Header header_;
  std::unique_ptr<Points> points_;
  std::optional<DetectionFields> fields_;
  const Column* point_number_ = nullptr;  ///< set where a scan spans many messages
  bool is_chosen_;
  std::string argument_;  ///< that would choose this topic
  std::size_t count_ = 0;
  std::map<std::string, Pending> pending_;  ///< by frame, since radars may share a topic
};

}  // namespace radarcal::io::ros
