// Which of a bag's topics are one sensor, and what each sensor is called.
#pragma once

#include "read/ros/content/evidence.hpp"

namespace radarcal::io::ros {

struct Sensor {
  std::string name;
  std::string frame;
  /// Its other names; and, after a '#', what the names of all topics of this sensor would share.
  std::vector<std::string> aliases;
  std::vector<Feed> feeds;         ///< that are read, such as a near and a far list
  std::vector<Feed> copies;        ///< that only repeat those
  std::optional<Transform> mount;  ///< where its points were moved into the vehicle's frame
};

/// Those with scans in the first seconds of their topics. Warns of what it decides.
std::vector<Sensor> find_sensors(const Request& request, Survey& survey, Sink& sink);

/// Named by its topic, and by its frame too if the topic `is_shared` with other radars.
Sensor sensor_of(const Feed& feed, bool is_shared);

}  // namespace radarcal::io::ros
