#pragma once

#include "read/ros/container/player.hpp"

namespace radarcal::testing {

/// A bag with no container in the way. The input is the five strings of a Topic, each ended by a
/// zero, and then one message. ros_message_seeds.cpp writes such inputs.
class OneTopic final : public io::ros::Bag {
 public:
  explicit OneTopic(io::ros::Bytes input) : message_(input) {
    for (std::string* part : {&topic_.name, &topic_.type, &topic_.encoding,
                              &topic_.definition_encoding, &topic_.definition}) {
      const std::string_view rest = io::ros::as_text(message_);
      *part = rest.substr(0, rest.find('\0'));
      message_ = message_.subspan(std::min(rest.size(), part->size() + 1));
    }
  }

  void play(io::ros::Player& player) override {
    io::ros::Channel& channel = player.announce(topic_);
    for (const double received : {1.0, 2.0}) {
      if (channel.subscriber) player.deliver(channel, received, message_);
    }
    player.finish();
  }

 private:
  io::ros::Topic topic_;
  io::ros::Bytes message_;
};

}  // namespace radarcal::testing
