#include "read/ros/content/topics.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "read/input/text.hpp"

namespace radarcal::io::ros {
namespace {

std::string list_topics(const Player& pass) {
  std::vector<std::string> names;
  for (const Channel* channel : pass.channels()) {
    names.push_back(fmt::format("{} ({})", channel->name, channel->type));
  }
  return names.empty() ? "It has no topics" : "Its topics are " + listed(names);
}

std::string explain_chosen(const Request& request, const Player& pass, std::string_view what) {
  for (const Channel* channel : pass.channels()) {
    if (!is_chosen(request, channel->name)) continue;
    return fmt::format("{} ({}) gives no {}: {}", place_of(request, channel->name),
                       printable(channel->type), what,
                       channel->refusal.empty() ? "it has no data" : channel->refusal);
  }
  return fmt::format("{} has no topic {}", request.path, printable(request.topic));
}

std::string explain_refusals(const Player& pass) {
  constexpr int kShown = 8;
  std::string reasons;
  int shown = 0;
  for (const Channel* channel : pass.channels()) {
    if (!is_near_miss(*channel) || shown++ >= kShown) continue;
    reasons += fmt::format("\n  {}: {}", printable(channel->name), channel->refusal);
  }
  return reasons;
}

}  // namespace

std::string plain_topic_name(std::string_view topic) {
  if (topic.starts_with('/')) topic.remove_prefix(1);
  return std::string(topic);
}

bool is_chosen(const Request& request, std::string_view topic) {
  return !request.topic.empty() && plain_topic_name(request.topic) == plain_topic_name(topic);
}

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  const std::string lower = lower_case(text);
  return std::any_of(words.begin(), words.end(),
                     [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

bool is_near_miss(const Channel& channel) {
  // These lack a definition in an old .db3, but nobody would convert a bag for their sake.
  const bool is_beside_the_point =
      mentions(channel.type,
               {"rcl_interfaces/", "rosbag2_interfaces/", "std_msgs/", "diagnostic_msgs/",
                "visualization_msgs/", "/tfmessage", "/compressedimage", "/image", "/camerainfo"});
  return !channel.refusal.empty() && !is_beside_the_point;
}

std::string place_of(const Request& request, std::string_view topic) {
  return fmt::format("{}:/{}", request.path, printable(plain_topic_name(topic)));
}

std::string as_arguments(const Request& request, std::string_view option,
                         const std::vector<std::string>& topics) {
  std::string arguments;
  for (const std::string& topic : topics) {
    arguments += fmt::format("\n  {}{}", option,
                             shell_quoted(request.path + ":/" + plain_topic_name(topic)));
  }
  return arguments;
}

void fail_to_find(const Request& request, const Player& pass, std::string_view what,
                  const std::string& usable) {
  const std::string cure = usable.empty() ? list_topics(pass) : "Use one of these:" + usable;
  const char* cut = pass.is_cut_short() ? ". It was cut short" : "";
  if (!request.topic.empty()) {
    throw InputError(fmt::format("{}{}. {}", explain_chosen(request, pass, what), cut, cure));
  }
  throw NothingToRead(
      fmt::format("{} holds no {}{}. {}{}", request.path, what, cut, cure, explain_refusals(pass)));
}

}  // namespace radarcal::io::ros
