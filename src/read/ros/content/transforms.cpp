#include "read/ros/content/transforms.hpp"

#include "read/ros/content/content.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

class TransformReader final : public Subscriber {
 public:
  TransformReader(const Topic& topic, TransformTree& tree)
      : decoder_(topic),
        parent_(decoder_.require("transforms.header.frame_id")),
        child_(decoder_.require("transforms.child_frame_id")),
        transform_(decoder_, "transforms.transform.translation", "transforms.transform.rotation"),
        tree_(tree) {}

  void take(const Message& message) override {
    decoder_.decode(message.data);
    for (std::size_t row = 0; row < child_.rows(); ++row) {
      if (const std::optional<Transform> transform = transform_.at(row)) {
        tree_.add(std::string(parent_.text(row)), std::string(child_.text(row)), *transform);
      }
    }
  }

 private:
  Decoder decoder_;
  const Column& parent_;
  const Column& child_;
  TransformColumns transform_;
  TransformTree& tree_;
};

}  // namespace

std::optional<Transform> TransformColumns::at(std::size_t row) const {
  const Vector3 axis = axis_.at(row);
  return from_quaternion(translation_.at(row), {axis.x(), axis.y(), axis.z(), w_.number(row)});
}

std::unique_ptr<Subscriber> collect_transforms(const Topic& topic, TransformTree& tree) {
  return std::make_unique<TransformReader>(topic, tree);
}

void read_mounts(Bag& bag, const Request& request, Sink& sink) {
  TransformTree tree;
  std::vector<std::string> others;
  Player pass(
      [&](const Topic& topic) -> std::unique_ptr<Subscriber> {
        if (request.topic.empty() ? is_tf_static(topic) : is_chosen(request, topic.name)) {
          return collect_transforms(topic, tree);
        }
        if (mentions(topic.type, {"/tfmessage"})) others.push_back(topic.name);
        return nullptr;
      },
      &sink);
  bag.play(pass);
  const std::vector<Mount> mounts = tree.mounts();
  if (mounts.empty()) {
    fail_to_find(request, pass, "fixed transforms (/tf_static)",
                 as_arguments(request, "--nominal ", others));
  }
  for (const Mount& mount : mounts) sink.add(mount);
}

}  // namespace radarcal::io::ros
