#include "read/ros/content/aiding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "read/ros/content/content.hpp"
#include "read/ros/content/survey.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {

/// A kind of message, known by its fields.
struct AidingKind {
  Content content;
  const char* angular;
  const char* linear;
  const char* list = "";  ///< the path to each of several samples in a message

  bool is_path() const { return std::string_view(list) == "poses."; }
  bool is_tf() const { return std::string_view(list) == "transforms."; }
};

namespace {

/// s. Aiding has no option for its time offset, so it is put on the radars' clock sooner.
constexpr double kAidingClockTolerance = 2;
constexpr std::size_t kMostSeries = 4096;

// The most trusted first.
constexpr std::array<AidingKind, 10> kKinds = {{
    {Content::yaw_rate, "angular_velocity", "linear_acceleration"},
    {Content::yaw_rate, "twist.twist.angular", "twist.twist.linear"},
    {Content::yaw_rate, "twist.angular", "twist.linear"},
    {Content::yaw_rate, "angular", "linear"},
    {Content::poses, "pose.pose.orientation", "pose.pose.position"},
    {Content::poses, "pose.orientation", "pose.position"},
    {Content::poses, "transform.rotation", "transform.translation"},
    {Content::poses, "poses.pose.orientation", "poses.pose.position", "poses."},
    {Content::poses, "transforms.transform.rotation", "transforms.transform.translation",
     "transforms."},
    {Content::imu, "angular_velocity", "linear_acceleration"},
}};

class SeriesReader final : public Subscriber {
 public:
  SeriesReader(Decoder decoder, std::string topic, const AidingKind& kind,
               std::map<std::string, AidingSeries>& candidates)
      : decoder_(std::move(decoder)),
        topic_(std::move(topic)),
        kind_(kind),
        header_(decoder_, kind.list),
        angular_(decoder_, kind.angular),
        linear_(decoder_, kind.linear),
        w_(decoder_.watch(std::string(kind.angular) + ".w")),
        child_(decoder_.watch(std::string(kind.list) + "child_frame_id")),
        candidates_(candidates) {
    if (kind.content == Content::yaw_rate && decoder_.has("pose.pose.orientation.w")) {
      pose_.emplace(decoder_, "pose.pose.position", "pose.pose.orientation");
    }
  }

  void take(const Message& message) override {
    decoder_.decode(message.data);
    const std::size_t rows = w_ != nullptr ? w_->rows() : 1;
    if (!kind_.is_path()) {
      for (std::size_t row = 0; row < rows; ++row) add(header_.stamp(message, row), row);
      return;
    }
    if (rows == 0) return;
    // A path repeats the poses so far, perhaps corrected. Only its last is as old as the message.
    const double first = header_.stamp(message, 0).header;
    const double last = header_.stamp(message, rows - 1).header;
    if (rows > 1 && !(last > first)) return;
    std::deque<AidingSample>& samples = series_of(0).samples;
    while (!samples.empty() && samples.back().stamp.header >= first) samples.pop_back();
    for (std::size_t row = 0; row < rows; ++row) {
      const double stamp = header_.stamp(message, row).header;
      add({stamp, message.received - (last - stamp)}, row);
    }
  }

 private:
  std::string moving_frame(std::size_t row) const {
    if (child_ != nullptr) return plain_frame_name(std::string(child_->text(row)));
    return kind_.content == Content::poses ? std::string() : header_.frame();
  }

  AidingSeries& series_of(std::size_t row) {
    const std::string name = kind_.is_tf() ? topic_ + '/' + moving_frame(row) : topic_;
    const auto [entry, is_new] = candidates_.try_emplace(name);
    if (is_new) entry->second = {name, &kind_, moving_frame(row)};
    if (candidates_.size() > kMostSeries)
      throw Corrupt(fmt::format("more than {} frames move", kMostSeries));
    return entry->second;
  }

  void add(const Stamp& stamp, std::size_t row) {
    const Vector3 angular = angular_.at(row);
    if (!angular.allFinite()) return;
    AidingSeries& series = series_of(row);
    AidingSample sample{
        stamp,
        {angular.x(), angular.y(), angular.z(), w_ != nullptr ? w_->number(row) : 0},
        linear_.at(row)};
    if (const std::optional<Transform> pose = pose_ ? pose_->at() : std::nullopt) {
      sample.heading = to_rpy(*pose).z();
      sample.place = pose->translation().head<2>();
    }
    series.samples.push_back(sample);
    series.ever_turns |= !angular.isZero(0);
  }

  Decoder decoder_;
  std::string topic_;
  const AidingKind& kind_;
  Header header_;
  VectorColumns angular_;
  VectorColumns linear_;
  const Column* w_;
  const Column* child_;
  std::optional<TransformColumns> pose_;
  std::map<std::string, AidingSeries>& candidates_;
};

const AidingKind* kind_of(const Decoder& decoder, Content content) {
  for (const AidingKind& kind : kKinds) {
    if (kind.content == content && decoder.has(std::string(kind.angular) + ".z")) return &kind;
  }
  return nullptr;
}

bool is_a_wish(const Topic& topic) {
  return mentions(topic.name, {"cmd", "command", "goal", "setpoint", "initial"}) ||
         (topic.type.ends_with("/Path") && mentions(topic.name, {"plan"}));
}

/// "lidar" where "/tf/lidar" or "/tf:lidar" is asked of the topic "/tf".
std::string frame_asked_of(const Request& request, const Topic& topic) {
  const std::string asked = plain_topic_name(request.topic);
  const std::string name = plain_topic_name(topic.name);
  const bool goes_on = asked.starts_with(name + '/') || asked.starts_with(name + ':');
  return goes_on ? plain_frame_name(asked.substr(name.size() + 1)) : "";
}

std::vector<std::string> topics_of(const std::vector<const AidingSeries*>& all) {
  std::vector<std::string> topics;
  topics.reserve(all.size());
  for (const AidingSeries* series : all) topics.push_back(series->topic);
  return topics;
}

class FirstMessage final : public Subscriber {
 public:
  explicit FirstMessage(std::function<void()> note) : note_(std::move(note)) {}
  void take(const Message& /*message*/) override {
    note_();
    throw Unsuitable("");
  }

 private:
  std::function<void()> note_;
};

}  // namespace

bool AidingSeries::is_gyro() const { return kind == kKinds.data(); }

Aiding::Aiding(Bag& bag, const Request& request, Sink& sink)
    : request_(request),
      sink_(sink),
      option_("--yaw-rate "),
      bag_clock_(find_bag_clock(bag, request, sink)) {
  const char* what = "yaw rate (Imu, Odometry or TwistStamped)";
  if (request.content == Content::poses) {
    option_ = "--poses ";
    what = "poses (Odometry, PoseStamped, Path or /tf)";
  } else if (request.content == Content::imu) {
    option_ = "--imu ";
    what = "IMU samples (Imu)";
  }
  Player pass([this](const Topic& topic) { return subscribe(topic); }, &sink);
  bag.play(pass);
  chosen_ = choose();
  if (chosen_ == nullptr)
    fail_to_find(request, pass, what, as_arguments(request, option_, not_read_));
}

TopicClock Aiding::clock() const { return {bag_clock_, kAidingClockTolerance, place(), {}, sink_}; }

std::string Aiding::place() const { return place_of(request_, series().topic); }

void Aiding::warn(const char* code, std::string_view text) const {
  sink_.warn({.code = code, .message = fmt::format("{}: {}", place(), text)});
}

std::unique_ptr<Subscriber> Aiding::subscribe(const Topic& topic) {
  bool is_named = is_chosen(request_, topic.name);
  if (is_tf_static(topic) && !is_named) return collect_transforms(topic, tree_);
  std::optional<Decoder> decoder;
  try {
    decoder.emplace(topic);
  } catch (const Unsuitable&) {
    if (is_named) throw;
    return nullptr;
  }
  const AidingKind* kind = kind_of(*decoder, request_.content);
  if (kind == nullptr && is_named) throw Unsuitable("its messages are of another kind");
  if (kind == nullptr) return nullptr;
  if (kind->is_tf() && !frame_asked_of(request_, topic).empty()) {
    wanted_frame_ = frame_asked_of(request_, topic);
    is_named = true;
  }
  if (!is_named && (!request_.topic.empty() || is_a_wish(topic))) {
    not_read_.push_back(topic.name);
    return nullptr;
  }
  return std::make_unique<SeriesReader>(std::move(*decoder), topic.name, *kind, candidates_);
}

const AidingSeries* Aiding::choose_frame(const std::vector<const AidingSeries*>& moving) {
  for (const AidingSeries* series : moving) {
    if (series->frame == wanted_frame_) return series;
  }
  for (const AidingSeries* series : moving) {
    const std::map<std::string, Transform> fixed = tree_.poses_in(series->frame);
    if (!fixed.contains(wanted_frame_)) continue;
    body_from_sensor_ = fixed.at(wanted_frame_);
    return series;
  }
  throw InputError(fmt::format(
      "{}: the frame '{}' neither moves, nor is it fixed to one that does. Use one of these:{}",
      request_.path, printable(wanted_frame_), as_arguments(request_, option_, topics_of(moving))));
}

const AidingSeries* Aiding::choose() {
  std::vector<const AidingSeries*> ranked;
  for (const auto& [topic, series] : candidates_) {
    if (!series.samples.empty()) ranked.push_back(&series);
  }
  if (ranked.empty()) return nullptr;
  if (!wanted_frame_.empty()) return choose_frame(ranked);
  // Wheels and joints turn on /tf too, so it serves only where nothing else does.
  const auto is_tf = [](const AidingSeries* series) { return series->kind->is_tf(); };
  if (!std::all_of(ranked.begin(), ranked.end(), is_tf)) std::erase_if(ranked, is_tf);
  // Drivers that do not measure a turn send zeros.
  const auto rank = [](const AidingSeries* series) {
    return std::pair(!series->ever_turns, series->kind);
  };
  std::stable_sort(ranked.begin(), ranked.end(),
                   [&](const AidingSeries* a, const AidingSeries* b) { return rank(a) < rank(b); });
  if (ranked.size() == 1) return ranked[0];

  std::vector<std::string> topics = topics_of(ranked);
  if (rank(ranked[0]) == rank(ranked[1]) || is_tf(ranked[0])) {
    throw InputError(fmt::format("{} has several topics that would do. Choose one:{}",
                                 request_.path, as_arguments(request_, option_, topics)));
  }
  topics.erase(topics.begin());
  sink_.warn({.code = "topic_chosen",
              .message = fmt::format("{}uses {}. Name another topic to use that: {}.", option_,
                                     place_of(request_, ranked[0]->topic), listed(topics))});
  return ranked[0];
}

std::vector<std::string> find_aiding_topics(Bag& bag, Content content) {
  std::set<std::pair<const AidingKind*, std::string>> found;
  Player pass(
      [&](const Topic& topic) -> std::unique_ptr<Subscriber> {
        const AidingKind* kind = kind_of(Decoder(topic), content);
        if (kind == nullptr || is_tf_static(topic) || is_a_wish(topic)) return nullptr;
        return std::make_unique<FirstMessage>([&found, kind, name = topic.name] {
          found.insert({kind, name});
        });
      },
      nullptr);
  bag.play(pass);
  std::vector<std::string> topics;
  topics.reserve(found.size());
  for (const auto& entry : found) topics.push_back(entry.second);
  return topics;
}

}  // namespace radarcal::io::ros
