// Short passes that look at the start of each radar topic.
#pragma once

#include <string>
#include <vector>

#include "read/ros/container/player.hpp"
#include "read/ros/content/clock.hpp"

namespace radarcal::io::ros {

/// Reads as far as the first radar's first scans. Whichever topic a request is for, it comes to the
/// same clock, so radars and aiding that are read apart still agree.
BagClock find_bag_clock(Bag& bag, const Request& request, const Sink& sink);

std::vector<std::string> find_radar_topics(Bag& bag, const Request& request, const Sink& sink);

}  // namespace radarcal::io::ros
