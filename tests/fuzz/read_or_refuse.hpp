#pragma once

#include <array>
#include <utility>

#include "read/ros/collector.hpp"

namespace radarcal::testing {

/// Reads the radars, and any other content whose fields occur in `input`: more passes would only
/// slow a fuzzer down. Any exception but a refusal of the input escapes.
inline void read_or_refuse(io::ros::Bag& bag, std::string_view input) {
  constexpr std::array<std::pair<io::Content, std::string_view>, 7> kContents = {
      {{io::Content::radars, ""},
       {io::Content::yaw_rate, "angular"},
       {io::Content::yaw_rate, "heading_rate"},
       {io::Content::poses, "orientation"},
       {io::Content::poses, "rotation"},
       {io::Content::imu, "linear_acceleration"},
       {io::Content::mounts, "child_frame_id"}}};
  for (const auto& [content, field] : kContents) {
    if (input.find(field) == std::string_view::npos) continue;
    try {
      Collector sink;
      io::ros::read_content(bag, {.content = content}, sink);
    } catch (const InputError&) {
      continue;
    } catch (const io::ros::Corrupt&) {
      return;
    } catch (const io::ros::Unsupported&) {
      return;
    }
  }
}

}  // namespace radarcal::testing
