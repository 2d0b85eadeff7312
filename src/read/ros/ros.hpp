// ROS 1 and ROS 2 bags. container/ takes messages out of files, message/ decodes them from their
// definitions, and content/ knows which of them are radars, motion and mounts.
#pragma once

#include <string>

#include "read/source.hpp"

namespace radarcal::io {

/// Whether this is a bag file, by its content, or the folder of one bag.
bool is_ros_bag(const std::string& path);

void read_ros_bag(const Request& request, Sink& sink);

/// Until a recorder has written a few seconds there. Throws InputError if no bag appears.
void wait_for_ros_bag(const std::string& path);

/// Reads the radars of a bag while it is being recorded, and returns when that ends.
void follow_ros_bag(const Request& request, Sink& sink);

/// The topics with data that would do for this kind of aiding, the most trusted first.
std::vector<std::string> aiding_topics(const std::string& path, Content content, Sink& sink);

/// By topic, with a description for people.
std::map<std::string, std::string> lidar_topics(const std::string& path);

}  // namespace radarcal::io
