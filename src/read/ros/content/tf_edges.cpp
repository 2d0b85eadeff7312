#include "read/ros/content/tf_edges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "read/ros/content/interpolation.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

bool is_odom(const std::string& frame) {
  return frame.substr(frame.rfind('/') + 1).starts_with("odom");
}

template <typename Value>
Interpolator<Value> interpolator_of(const std::deque<StampedPose>& poses,
                                    Value StampedPose::*value) {
  std::vector<std::pair<double, Value>> samples;
  samples.reserve(poses.size());
  for (const StampedPose& pose : poses)
    samples.emplace_back(pose.stamp.header_or_received(), pose.*value);
  return Interpolator<Value>(std::move(samples));
}

void move_by(const Vector3& position, const Eigen::Quaterniond& rotation, StampedPose& pose) {
  pose.position = position + rotation * pose.position;
  pose.rotation = rotation * pose.rotation;
}

}  // namespace

class TfEdges::Reader final : public Subscriber {
 public:
  Reader(const Topic& topic, TfEdges& edges)
      : topic_(topic.name),
        decoder_(topic),
        header_(decoder_, "transforms."),
        child_(decoder_.require("transforms.child_frame_id")),
        transform_(decoder_, "transforms.transform.translation", "transforms.transform.rotation"),
        edges_(edges) {}

  void take(const Message& message) override {
    decoder_.decode(message.data);
    for (std::size_t row = 0; row < child_.rows(); ++row) {
      const std::optional<Transform> transform = transform_.at(row);
      if (!transform) continue;
      edges_.add(topic_, header_.frame(row), plain_frame_name(std::string(child_.text(row))),
                 {header_.stamp(message, row), transform->translation(),
                  Eigen::Quaterniond(transform->linear())});
    }
  }

 private:
  std::string topic_;
  Decoder decoder_;
  Header header_;
  const Column& child_;
  TransformColumns transform_;
  TfEdges& edges_;
};

bool is_tf(const Topic& topic) {
  return topic.name.ends_with("tf_static") || mentions(topic.type, {"/tfmessage"});
}

std::unique_ptr<Subscriber> TfEdges::subscribe(const Topic& topic) {
  return std::make_unique<Reader>(topic, *this);
}

void TfEdges::add(const std::string& topic, const std::string& parent, const std::string& child,
                  const StampedPose& pose) {
  constexpr std::size_t kMostFrames = 65'536;
  constexpr double kRounding = 1e-6;  // m and rad
  if (topic.ends_with("tf_static")) {
    static_[child] = {parent, {pose}};
  } else {
    Edge& edge = dynamic_[{child, topic, parent}];
    if (edge.count++ == 0) edge.parent = parent;
    if (edge.samples.empty() || keeps_motion_) edge.samples.push_back(pose);
    const StampedPose& first = edge.samples.front();
    edge.travel = std::max(edge.travel, (pose.position - first.position).norm());
    edge.moves = edge.moves || edge.travel > kRounding ||
                 pose.rotation.angularDistance(first.rotation) > kRounding;
  }
  if (static_.size() + dynamic_.size() > kMostFrames)
    throw Corrupt(fmt::format("there are more than {} frames", kMostFrames));
}

const TfEdges::Edge* TfEdges::edge_above(const std::string& child, const std::string& topic) const {
  const Edge* best = nullptr;
  for (auto entry = dynamic_.lower_bound({child, {}, {}});
       entry != dynamic_.end() && std::get<0>(entry->first) == child; ++entry) {
    if (!topic.empty() && std::get<1>(entry->first) != topic) continue;
    if (best == nullptr || entry->second.count > best->count) best = &entry->second;
  }
  const auto fixed = static_.find(child);
  return fixed != static_.end() && (best == nullptr || !best->moves) ? &fixed->second : best;
}

TransformTree TfEdges::fixed() const {
  TransformTree tree;
  for (const auto& [key, edge] : dynamic_) {
    const std::string& child = std::get<0>(key);
    if (!edge.moves && edge_above(child, {}) == &edge)
      tree.add(edge.parent, child, edge.samples.front().transform());
  }
  for (const auto& [child, edge] : static_)
    tree.add(edge.parent, child, edge.samples.front().transform());
  return tree;
}

std::vector<std::pair<std::string, std::string>> TfEdges::travelling() const {
  constexpr double kSway = 0.1;  // m, of a body on its springs
  std::vector<std::pair<std::string, std::string>> frames;
  for (const auto& [key, edge] : dynamic_) {
    const auto& [child, topic, parent] = key;
    if (edge.travel > kSway && edge_above(child, topic) == &edge) frames.emplace_back(topic, child);
  }
  const auto is_corrected = [](const auto& frame) { return is_odom(frame.second); };
  if (!std::all_of(frames.begin(), frames.end(), is_corrected)) std::erase_if(frames, is_corrected);
  return frames;
}

std::vector<StampedPose> TfEdges::trajectory(const std::string& topic,
                                             const std::string& frame) const {
  std::vector<const Edge*> chain;
  const Edge* leading = nullptr;
  std::set<std::string> seen;
  for (std::string child = frame; seen.insert(child).second; child = chain.back()->parent) {
    const Edge* edge = edge_above(child, topic);
    if (edge == nullptr || (leading != nullptr && is_odom(child))) break;
    chain.push_back(edge);
    if (edge->moves && (leading == nullptr || edge->travel > leading->travel)) leading = edge;
  }
  if (leading == nullptr) return {};
  std::vector<StampedPose> poses;
  poses.reserve(leading->samples.size());
  for (const StampedPose& sample : leading->samples)
    poses.push_back({sample.stamp, Vector3::Zero(), Eigen::Quaterniond::Identity()});
  std::vector<bool> is_known(poses.size(), true);
  for (const Edge* edge : chain) {
    if (edge == leading || !edge->moves) {
      for (std::size_t i = 0; i < poses.size(); ++i) {
        const StampedPose& sample = edge->samples[edge == leading ? i : 0];
        move_by(sample.position, sample.rotation, poses[i]);
      }
      continue;
    }
    const auto positions = interpolator_of(edge->samples, &StampedPose::position);
    const auto rotations = interpolator_of(edge->samples, &StampedPose::rotation);
    for (std::size_t i = 0; i < poses.size(); ++i) {
      const auto position = positions.at(poses[i].stamp.header_or_received());
      const auto rotation = rotations.at(poses[i].stamp.header_or_received());
      if (position && rotation) {
        move_by(*position, *rotation, poses[i]);
      } else {
        is_known[i] = false;
      }
    }
  }
  std::vector<StampedPose> known;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    if (is_known[i]) known.push_back(poses[i]);
  }
  return known;
}

}  // namespace radarcal::io::ros
