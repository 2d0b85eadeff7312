// Clouds from one topic: sensor_msgs' clouds, and Livox's own message.
#include <fmt/core.h>

#include <memory>
#include <utility>

#include "read/lidar/cloud_columns.hpp"
#include "read/lidar/lidar.hpp"
#include "read/ros/content/clock.hpp"
#include "read/ros/content/content.hpp"
#include "read/ros/content/points.hpp"
#include "read/ros/content/survey.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io {
namespace {

constexpr double kLidarClockTolerance = 2;  // s, as for other aids

class CloudReader final : public ros::Subscriber {
 public:
  CloudReader(const ros::Topic& topic, ros::TopicClock clock, Sink& sink, LidarOdometry& odometry,
              std::size_t& count)
      : decoder_(topic),
        header_(decoder_),
        points_(ros::cloud_points(decoder_)),
        clock_(std::move(clock)),
        sink_(sink),
        odometry_(odometry),
        count_(count) {
    if (points_) return;
    if (!decoder_.has("points.offset_time")) {
      throw ros::Unsuitable(
          "it holds no cloud; if those are a lidar's packets, play them through its driver, and "
          "record the points");
    }
    for (const char* field : {"points.x", "points.y", "points.z", "points.offset_time"})
      listed_.push_back(&decoder_.require(field));
  }

  void take(const ros::Message& message) override {
    decoder_.decode(message.data);
    const ros::Stamp stamp = header_.stamp(message);
    const double time = clock_.time_of(stamp);
    if (!odometry_.wants(time) || !(points_ ? load_cloud() : load_list())) return;
    if (count_++ == 0) sink_.name_frame(header_.frame());
    Cloud cloud = cloud_of(columns_, stamp.header);
    cloud.time = time;
    odometry_.add(cloud);
  }

 private:
  bool load_cloud() {
    const std::size_t count = points_->load();
    if (count == 0) return false;
    const std::vector<std::size_t> fields = cloud_fields(points_->field_names());
    if (fields.empty()) throw ros::Unsuitable("its points have no x, y and z");
    if (count > ros::kMaxMessageBytes / 8) throw ros::Corrupt("a cloud has too many points");
    columns_.resize(fields.size());
    for (std::size_t k = 0; k < fields.size(); ++k) {
      columns_[k].resize(count);
      points_->read(fields[k], columns_[k]);
    }
    return true;
  }

  bool load_list() {
    columns_.assign(listed_.size(), std::vector<double>(listed_.front()->rows()));
    for (std::size_t k = 0; k < listed_.size(); ++k) {
      for (std::size_t i = 0; i < columns_[k].size(); ++i) columns_[k][i] = listed_[k]->number(i);
    }
    return !columns_.front().empty();
  }

  ros::Decoder decoder_;
  ros::Header header_;
  std::unique_ptr<ros::Points> points_;
  std::vector<const ros::Column*> listed_;
  std::vector<std::vector<double>> columns_;
  ros::TopicClock clock_;
  Sink& sink_;
  LidarOdometry& odometry_;
  std::size_t& count_;
};

}  // namespace

std::vector<std::string> cloud_topics(const std::map<std::string, std::string>& lidars) {
  std::vector<std::string> topics;
  for (const auto& [topic, description] : lidars) {
    if (ros::mentions(description, {"points in the first cloud", "/custommsg"}))
      topics.push_back(topic);
  }
  return topics;
}

void read_bag_clouds(ros::Bag& bag, const Request& request, Sink& sink, LidarOdometry& odometry) {
  Request chosen = request;
  if (request.topic.empty()) {
    const std::map<std::string, std::string> lidars = ros::find_lidars(bag);
    const std::vector<std::string> topics = cloud_topics(lidars);
    if (topics.size() > 1) {
      throw InputError(fmt::format("{} holds several lidars' clouds. Use one of these:{}",
                                   request.path, ros::as_arguments(request, "--lidar ", topics)));
    }
    // A lidar without clouds is chosen too, so that the error says what it has instead.
    if (!lidars.empty()) chosen.topic = topics.empty() ? lidars.begin()->first : topics.front();
  }
  const ros::BagClock clock = ros::find_bag_clock(bag, request, sink);
  std::size_t count = 0;
  ros::Player pass(
      [&](const ros::Topic& topic) -> std::unique_ptr<ros::Subscriber> {
        if (!ros::is_chosen(chosen, topic.name)) return nullptr;
        return std::make_unique<CloudReader>(
            topic,
            ros::TopicClock(clock, kLidarClockTolerance, ros::place_of(request, topic.name), {},
                            sink),
            sink, odometry, count);
      },
      &sink);
  bag.play(pass);
  if (count > 0) return;
  ros::fail_to_find(chosen, pass, "lidar's clouds",
                    ros::as_arguments(request, "--lidar ", cloud_topics(ros::find_lidars(bag))));
}

}  // namespace radarcal::io
