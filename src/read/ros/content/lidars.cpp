// The topics that look like a lidar's.
#include <fmt/core.h>

#include "read/input/field_names.hpp"
#include "read/input/text.hpp"
#include "read/ros/content/clock.hpp"
#include "read/ros/content/content.hpp"
#include "read/ros/content/points.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

/// Looks at a topic until it has seen points.
class LidarGlance final : public Subscriber {
 public:
  LidarGlance(const Topic& topic, std::map<std::string, std::string>& lidars)
      : topic_(topic.name),
        description_(printable(short_type_name(topic.type))),
        decoder_(topic),
        header_(decoder_),
        points_(cloud_points(decoder_)),
        lidars_(lidars) {
    const bool is_lidars_own = mentions(
        topic.type, {"/laserscan", "/velodynescan", "/pandarscan", "/rslidarscan", "/custommsg"});
    if (!points_ && !is_lidars_own) throw Unsuitable("");
  }

  void take(const Message& message) override {
    decoder_.decode(message.data);
    if (points_) {
      const std::size_t count = points_->load();
      if (count == 0) return;
      const FieldFinder finder(points_->field_names(), {}, {});
      if (!finder.locate(Role::x) || !finder.locate(Role::y) || finder.locate(Role::doppler) ||
          finder.locate(Role::vx)) {
        throw Unsuitable("");
      }
      description_ += fmt::format(", {} points in the first cloud", count);
    }
    if (!header_.frame().empty()) description_ += ", frame " + printable(header_.frame());
    lidars_[topic_] = description_;
    throw Unsuitable("");
  }

 private:
  std::string topic_;
  std::string description_;
  Decoder decoder_;
  Header header_;
  std::unique_ptr<Points> points_;
  std::map<std::string, std::string>& lidars_;
};

}  // namespace

std::map<std::string, std::string> find_lidars(Bag& bag) {
  std::map<std::string, std::string> lidars;
  Player pass(
      [&](const Topic& topic) -> std::unique_ptr<Subscriber> {
        if (mentions(topic.name, {"radar", "mmwave", "camera", "depth"})) return nullptr;
        return std::make_unique<LidarGlance>(topic, lidars);
      },
      nullptr);
  bag.play(pass);
  return lidars;
}

}  // namespace radarcal::io::ros
