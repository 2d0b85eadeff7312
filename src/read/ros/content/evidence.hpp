// What the scans on a bag's topics show about those topics.
#pragma once

#include <set>
#include <utility>

#include "read/input/transform_tree.hpp"
#include "read/ros/content/survey.hpp"

namespace radarcal::io::ros {

/// The scans of one frame on one topic.
using Feed = std::pair<std::string, std::string>;

/// Whether nearly all detections of `part` are among those that `whole` sent at about that time.
bool is_part_of(const std::vector<TopicScan>& part, const std::vector<TopicScan>& whole);

/// For topics whose Doppler field has so far held only whole numbers: where it never holds others,
/// and another field does behave like Doppler, that one goes into `survey.dopplers`.
void choose_dopplers(const std::set<std::string>& topics, Survey& survey);

/// Those of the `pairs` that measure the same velocity in their own axes, in turns too, as two
/// radars cannot.
std::vector<std::pair<Feed, Feed>> moving_as_one(std::vector<std::pair<Feed, Feed>> pairs,
                                                 Survey& survey);

/// Takes points from the vehicle's frame into that of the radar at `mount`.
void turn_back(const Transform& mount, Scan& scan);

/// Whether the Doppler fits at least as well from `mount` as from the origin. Some drivers write
/// base_link over points that they have not moved.
bool was_moved_from(const Transform& mount, const Feed& feed, Survey& survey);

}  // namespace radarcal::io::ros
