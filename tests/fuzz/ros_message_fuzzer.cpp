// Definitions and decoding, with no container in the way. An input is the five strings of a Topic,
// each ended by a zero, and then one message. ros_message_seeds.cpp writes such inputs.
#include "fuzz/read_or_refuse.hpp"

namespace {

namespace ros = radarcal::io::ros;

class OneTopic final : public ros::Bag {
 public:
  explicit OneTopic(ros::Bytes input) : message_(input) {
    for (std::string* part : {&topic_.name, &topic_.type, &topic_.encoding,
                              &topic_.definition_encoding, &topic_.definition}) {
      const std::string_view rest = ros::as_text(message_);
      *part = rest.substr(0, rest.find('\0'));
      message_ = message_.subspan(std::min(rest.size(), part->size() + 1));
    }
  }

  void play(ros::Player& player) override {
    ros::Channel& channel = player.announce(topic_);
    for (const double received : {1.0, 2.0}) {
      if (channel.subscriber) player.deliver(channel, received, message_);
    }
    player.finish();
  }

 private:
  ros::Topic topic_;
  ros::Bytes message_;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  OneTopic bag({data, size});
  radarcal::testing::read_or_refuse(bag, ros::as_text({data, size}));
  return 0;
}
