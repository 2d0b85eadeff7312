// A lidar's clouds, streamed from a bag or a folder into its odometry.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "radarcal/lidar.hpp"
#include "read/input/progress.hpp"
#include "read/input/sources.hpp"
#include "read/ros/container/player.hpp"

namespace radarcal::io {

/// Throws InputError unless the input is a bag or a folder.
Source find_lidar_source(const InputSpec& input);

/// Gives the drive its lidar, and returns the findings of reading.
std::vector<Finding> follow_lidar(const Source& source, const ReadOptions& options,
                                  Progress& progress, Drive& drive);

/// The bag's topics that hold a lidar's points, of those that lidar_topics() describes.
std::vector<std::string> cloud_topics(const std::map<std::string, std::string>& lidars);

void read_bag_clouds(ros::Bag& bag, const Request& request, Sink& sink, LidarOdometry& odometry);
/// A file is a cloud, and its name is its stamp.
void read_file_clouds(const std::string& folder, const ReadOptions& options, Sink& sink,
                      LidarOdometry& odometry);

}  // namespace radarcal::io
