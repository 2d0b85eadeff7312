#include "read/ros/content/scan_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "read/input/text.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

/// A topic's place is added to the reason later, so the fields were searched with an empty one.
Unsuitable as_reason(const InputError& error) {
  const std::string message = error.what();
  return Unsuitable(message.substr(message.starts_with(": ") ? 2 : 0));
}

}  // namespace

ScanReader::ScanReader(const Topic& topic, const Request& request, InputOptions options,
                       Receiver receiver)
    : topic_(topic.name),
      type_(short_type_name(topic.type)),
      place_(place_of(request, topic.name)),
      options_(std::move(options)),
      receiver_(std::move(receiver)),
      decoder_(topic),
      header_(decoder_),
      points_(cloud_points(decoder_)),
      is_chosen_(is_chosen(request, topic.name)),
      argument_(shell_quoted(request.path + ":/" + plain_topic_name(topic.name))) {
  if (!points_) find_list();
}

/// Trackers' objects have positions and velocities too, but filtered, and often over the ground.
void ScanReader::refuse_objects(const std::string& list) const {
  if (is_chosen_) return;
  const std::string name =
      type_.substr(type_.find('/') + 1) + ' ' + list + ' ' + topic_.substr(topic_.rfind('/') + 1);
  std::string fields;
  for (const std::string& field : fields_->names()) fields += field + ' ';
  const bool has_objects =
      mentions(name, {"object", "track", "trk", "obstacle", "entit"}) ||
      mentions(topic_, {"/objects/", "/tracks/", "/entities/", "/obstacles/"}) ||
      mentions(fields, {"entity_"}) ||
      (mentions(fields, {"length"}) && mentions(fields, {"width"}));
  // Continental calls its detections clusters, and gives them a velocity in place of Doppler.
  const bool has_clusters = (mentions(name, {"cluster"}) || mentions(topic_, {"/clusters/"})) &&
                            !fields_->doppler_name().empty();
  if (has_objects || has_clusters) {
    throw Unsuitable(fmt::format("it holds {}, not detections; to read it all the same, pass {}",
                                 has_objects ? "tracked objects" : "clusters", argument_));
  }
}

void ScanReader::find_list() {
  std::optional<Unsuitable> first_reason;
  for (const std::string& list : possible_lists(decoder_)) {
    try {
      fields_.emplace(list_field_names(decoder_, list, options_), options_, "");
      refuse_objects(list);
      // A planner's path has positions and speeds too.
      if (!is_chosen_ && !options_.columns.contains("doppler") &&
          !mentions(fields_->motion_name(), {"doppler", "radial", "rate", "rel", "vr", "v_r"}) &&
          !mentions(type_ + topic_, {"radar", "mmwave", "ars_", "ars4", "ars5", "umrr"})) {
        throw Unsuitable("nothing says that it is a radar; name the topic to read it as one");
      }
      points_ = list_points(decoder_, list, options_);
      if (list.empty()) point_number_ = decoder_.watch(kPointNumber);
      return;
    } catch (const NoPositions& reason) {
      if (is_chosen_ && !first_reason) first_reason = as_reason(reason);
    } catch (const Unsuitable& reason) {
      if (!first_reason) first_reason = reason;
    } catch (const InputError& reason) {
      if (!first_reason) first_reason = as_reason(reason);
    }
  }
  throw first_reason.value_or(Unsuitable(""));
}

void ScanReader::take(const Message& message) {
  decoder_.decode(message.data);
  count_ = points_->load();
  if (count_ == 0) return;
  follow_field_names();
  const std::string frame = header_.frame();
  auto& [taken, last_point_number] = pending_[point_number_ != nullptr ? frame : ""];
  if (pending_.size() > kMostRadars)
    throw Corrupt(fmt::format("it has more than {} frames", kMostRadars));
  if (point_number_ != nullptr) {
    const double number = point_number_->number();
    if (!(number > last_point_number)) hand_over(taken);
    last_point_number = number;
  }
  if (count_ > kMostPointsPerScan - taken.scan.x.size()) {
    throw Corrupt(fmt::format("a scan has more than {} points", kMostPointsPerScan));
  }
  if (taken.scan.x.empty()) {
    taken.stamp = header_.stamp(message);
    taken.frame = frame;
  }
  fields_->append(points_->reader(), count_, place_, taken.scan);
  if (point_number_ == nullptr) hand_over(taken);
}

void ScanReader::follow_field_names() {
  if (fields_ && fields_->names() == points_->field_names()) return;
  const bool is_first = !fields_;
  const auto refuse = [&](const Unsuitable& reason) {
    if (is_first) throw Unsuitable(reason.what());
    throw Corrupt(fmt::format("its fields have changed: {}", reason.what()));
  };
  try {
    fields_ = DetectionFields(points_->field_names(), options_, "");
    refuse_objects({});
  } catch (const InputError& error) {
    refuse(as_reason(error));
  } catch (const Unsuitable& reason) {
    refuse(reason);
  }
}

void ScanReader::finish() {
  for (auto& [frame, pending] : pending_) hand_over(pending.taken);
}

void ScanReader::hand_over(TopicScan& taken) {
  Scan& scan = taken.scan;
  if (scan.x.empty()) return;
  // A message always has a z or an elevation, even from a radar that measures none.
  const auto is_level = [](float z) { return z == 0; };
  if (std::all_of(scan.z.begin(), scan.z.end(), is_level)) scan.z.clear();
  receiver_(*this, taken);
  for (std::vector<float>* values : {&scan.x, &scan.y, &scan.z, &scan.doppler}) values->clear();
}

}  // namespace radarcal::io::ros
