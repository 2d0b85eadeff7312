// What a bag holds for us.
#pragma once

#include "read/ros/container/player.hpp"
#include "read/source.hpp"

namespace radarcal::io::ros {

void read_radars(Bag& bag, const Request& request, Sink& sink);
void read_yaw_rate(Bag& bag, const Request& request, Sink& sink);
void read_poses(Bag& bag, const Request& request, Sink& sink);
void read_imu(Bag& bag, const Request& request, Sink& sink);
void read_mounts(Bag& bag, const Request& request, Sink& sink);

/// By topic, with a description for people: clouds without Doppler, and lidars' own messages.
std::map<std::string, std::string> find_lidars(Bag& bag);

inline void read_content(Bag& bag, const Request& request, Sink& sink) {
  switch (request.content) {
    case Content::radars:
      return read_radars(bag, request, sink);
    case Content::yaw_rate:
      return read_yaw_rate(bag, request, sink);
    case Content::poses:
      return read_poses(bag, request, sink);
    case Content::imu:
      return read_imu(bag, request, sink);
    case Content::mounts:
      return read_mounts(bag, request, sink);
  }
}

}  // namespace radarcal::io::ros
