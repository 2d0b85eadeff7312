#include "read/ros/content/scan_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {

ScanReader::ScanReader(const Topic& topic, const Request& request, InputOptions options,
                       Receiver receiver)
    : topic_(topic.name),
      type_(short_type_name(topic.type)),
      place_(place_of(request, topic.name)),
      options_(std::move(options)),
      receiver_(std::move(receiver)),
      decoder_(topic),
      header_(decoder_),
      points_(cloud_points(decoder_)) {
  if (!points_) find_list(is_chosen(request, topic.name));
}

void ScanReader::find_list(bool is_chosen) {
  std::optional<Unsuitable> first_reason;
  for (const std::string& list : possible_lists(decoder_)) {
    try {
      fields_.emplace(list_field_names(decoder_, list, options_), options_);
      // Trackers' objects and planners' paths have positions and velocities too.
      const std::string name = type_.substr(type_.find('/') + 1) + ' ' + list;
      if (!is_chosen && mentions(name, {"object", "track", "obstacle"})) {
        throw Unsuitable("it holds tracked objects, whose velocities are filtered, not detections");
      }
      if (!is_chosen && !options_.columns.contains("doppler") && !fields_->has_plain_doppler() &&
          !mentions(type_ + topic_, {"radar", "mmwave", "ars_", "ars4", "ars5", "umrr"})) {
        throw Unsuitable("nothing says that it is a radar; name the topic to read it as one");
      }
      points_ = list_points(decoder_, list, options_);
      if (list.empty()) point_number_ = decoder_.watch(kPointNumber);
      return;
    } catch (const NoPositions& reason) {
      if (is_chosen && !first_reason) first_reason = reason;
    } catch (const Unsuitable& reason) {
      if (!first_reason) first_reason = reason;
    } catch (const InputError& reason) {
      if (!first_reason) first_reason.emplace(reason.what());
    }
  }
  throw first_reason.value_or(Unsuitable(""));
}

void ScanReader::take(const Message& message) {
  decoder_.decode(message.data);
  const std::size_t count = points_->load();
  if (count == 0) return;
  follow_field_names();
  if (point_number_ != nullptr) {
    const double number = point_number_->number();
    if (!(number > last_point_number_)) finish();
    last_point_number_ = number;
  }
  if (count > kMostPointsPerScan - pending_.scan.x.size()) {
    throw Corrupt(fmt::format("a scan has more than {} points", kMostPointsPerScan));
  }
  if (pending_.scan.x.empty()) {
    pending_.stamp = header_.stamp(message);
    pending_.frame = header_.frame();
  }
  fields_->append(*points_, count, place_, pending_.scan);
  if (point_number_ == nullptr) finish();
}

void ScanReader::follow_field_names() {
  if (fields_ && fields_->names() == points_->field_names()) return;
  try {
    fields_ = DetectionFields(points_->field_names(), options_);
  } catch (const Unsuitable& reason) {
    if (!fields_) throw;
    throw Corrupt(fmt::format("its fields have changed: {}", reason.what()));
  }
}

void ScanReader::finish() {
  Scan& scan = pending_.scan;
  if (scan.x.empty()) return;
  // A message always has a z or an elevation, even from a radar that measures none.
  const auto is_level = [](float z) { return z == 0; };
  if (std::all_of(scan.z.begin(), scan.z.end(), is_level)) scan.z.clear();
  receiver_(*this, pending_);
  for (std::vector<float>* values : {&scan.x, &scan.y, &scan.z, &scan.doppler}) values->clear();
}

}  // namespace radarcal::io::ros
