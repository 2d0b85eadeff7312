#include "read/ros/ros.hpp"

#include "read/ros/container/bag_files.hpp"
#include "read/ros/container/followed_bag.hpp"
#include "read/ros/content/aiding.hpp"
#include "read/ros/content/content.hpp"

namespace radarcal::io {

bool is_ros_bag(const std::string& path) { return ros::BagFiles::is_bag(path); }

void read_ros_bag(const Request& request, Sink& sink) {
  ros::BagFiles bag(request.path);
  ros::read_content(bag, request, sink);
}

void wait_for_ros_bag(const std::string& path) { const ros::FollowedBag begun(path); }

void follow_ros_bag(const Request& request, Sink& sink) {
  ros::FollowedBag bag(request.path);
  ros::read_radars(bag, request, sink);
}

std::vector<std::string> aiding_topics(const std::string& path, Content content, Sink& sink) {
  ros::BagFiles bag(path);
  return ros::Aiding::list(bag, content, sink);
}

std::map<std::string, std::string> lidar_topics(const std::string& path) {
  ros::BagFiles bag(path);
  return ros::find_lidars(bag);
}

}  // namespace radarcal::io
