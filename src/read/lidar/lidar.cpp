#include "read/lidar/lidar.hpp"

#include <filesystem>
#include <system_error>
#include <utility>

#include "read/input/collector.hpp"
#include "read/ros/container/bag_files.hpp"
#include "read/ros/ros.hpp"

namespace radarcal::io {

Source find_lidar_source(const InputSpec& input) {
  std::error_code no_folder;
  if (std::filesystem::is_directory(input.path, no_folder) && !is_ros_bag(input.path) &&
      input.topic.empty()) {
    return {input, Format::pcd};
  }
  Source source = find_source(input);
  if (source.format != Format::ros_bag) {
    throw InputError(input.path +
                     ": --lidar takes a bag, or a folder of PCD or .bin files; for a trajectory, "
                     "use --poses");
  }
  return source;
}

std::vector<Finding> follow_lidar(const Source& source, const ReadOptions& options,
                                  Progress& progress, Drive& drive) {
  Collector sink(source, Content::poses, options, progress);
  LidarOdometry odometry(drive);
  if (source.format == Format::ros_bag) {
    ros::BagFiles bag(source.input.path);
    read_bag_clouds(bag, {source.input.path, source.input.topic, Content::poses}, sink, odometry);
  } else {
    read_file_clouds(source.input.path, options, sink, odometry);
  }
  odometry.finish(drive);
  Collected read = sink.take();
  drive.poses_frame_id = read.frame_id;
  return std::move(read.findings);
}

}  // namespace radarcal::io
