#include "read/ros/content/transforms.hpp"

#include "read/ros/content/content.hpp"
#include "read/ros/content/tf_edges.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {

std::optional<Transform> TransformColumns::at(std::size_t row) const {
  const Vector3 axis = axis_.at(row);
  return from_quaternion(translation_.at(row), {axis.x(), axis.y(), axis.z(), w_.number(row)});
}

void read_mounts(Bag& bag, const Request& request, Sink& sink) {
  TfEdges edges;
  std::vector<std::string> others;
  Player pass(
      [&](const Topic& topic) -> std::unique_ptr<Subscriber> {
        const bool is_twin =
            plain_topic_name(topic.name) == plain_topic_name(request.topic) + "_static";
        if (request.topic.empty() ? is_tf(topic) : is_chosen(request, topic.name) || is_twin) {
          return edges.subscribe(topic);
        }
        if (is_tf(topic)) others.push_back(topic.name);
        return nullptr;
      },
      &sink);
  bag.play(pass);
  const std::vector<Mount> mounts = edges.fixed().mounts();
  if (mounts.empty()) {
    fail_to_find(request, pass, "fixed transforms (/tf_static, or constant on /tf)",
                 as_arguments(request, "--nominal ", others));
  }
  for (const Mount& mount : mounts) sink.add(mount);
}

}  // namespace radarcal::io::ros
