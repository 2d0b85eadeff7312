// Usage: FOLDER BAG... Writes the first message of each topic as an input of ros_message_fuzzer.
#include <fstream>
#include <iostream>

#include "read/ros/container/bag_files.hpp"

namespace {

namespace ros = radarcal::io::ros;

class SeedWriter final : public ros::Subscriber {
 public:
  SeedWriter(const std::string& path, const ros::Topic& topic) : file_(path, std::ios::binary) {
    for (const std::string& part :
         {topic.name, topic.type, topic.encoding, topic.definition_encoding, topic.definition}) {
      file_ << part << '\0';
    }
  }

  void take(const ros::Message& message) override {
    file_ << ros::as_text(message.data);
    throw ros::Unsuitable("one message will do");
  }

 private:
  std::ofstream file_;
};

}  // namespace

int main(int argc, char** argv) try {
  int seeds = 0;
  const auto subscribe = [&](const ros::Topic& topic) {
    return std::make_unique<SeedWriter>(argv[1] + ("/seed" + std::to_string(seeds++)), topic);
  };
  for (int i = 2; i < argc; ++i) {
    ros::Player player(subscribe, nullptr);
    ros::BagFiles(argv[i]).play(player);
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
