// Naming topics, and telling the user which ones would do.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "read/ros/container/player.hpp"

namespace radarcal::io::ros {

/// Without the leading slash. This is also the name of a radar.
std::string plain_topic_name(std::string_view topic);

bool is_chosen(const Request& request, std::string_view topic);

/// Whether `text` holds one of these lower-case words, in any case.
bool mentions(std::string_view text, std::initializer_list<std::string_view> words);

/// Whether the user might want to know why this topic was passed over.
bool is_near_miss(const Channel& channel);

/// "drive.mcap:/topic", to open a message with.
std::string place_of(const Request& request, std::string_view topic);

/// The topics as ready-made arguments, each after `option`.
std::string as_arguments(const Request& request, std::string_view option,
                         const std::vector<std::string>& topics);

/// Says why a pass over the bag found no `what`: with InputError if a topic was chosen, else with
/// NothingToRead. `usable` are the arguments that would work.
[[noreturn]] void fail_to_find(const Request& request, const Player& pass, std::string_view what,
                               const std::string& usable);

}  // namespace radarcal::io::ros
