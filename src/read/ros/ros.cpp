#include "read/ros/ros.hpp"

#include "read/ros/container/bag_files.hpp"
#include "read/ros/content/content.hpp"

namespace radarcal::io {

bool is_ros_bag(const std::string& path) { return ros::BagFiles::is_bag(path); }

void read_ros_bag(const Request& request, Sink& sink) {
  ros::BagFiles bag(request.path);
  ros::read_content(bag, request, sink);
}

std::vector<std::string> aiding_topics(const std::string& path, Content content) {
  ros::BagFiles bag(path);
  return ros::find_aiding_topics(bag, content);
}

}  // namespace radarcal::io
