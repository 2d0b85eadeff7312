#include <algorithm>

#include "read/input/field_names.hpp"
#include "read/input/text.hpp"
#include "read/ros/content/points.hpp"
#include "read/ros/content/topics.hpp"

namespace radarcal::io::ros {
namespace {

/// The numeric columns of a list. A message's own fields count as parallel arrays, unless it is
/// one numbered point.
std::vector<const Column*> columns_of(const Decoder& decoder, const std::string& list) {
  const bool wants_arrays = list.empty() && !decoder.has(kPointNumber);
  std::vector<const Column*> columns;
  for (const Column& column : decoder.columns()) {
    if (column.list != list || !is_number(column.type)) continue;
    if (!list.empty() || column.is_array == wants_arrays) columns.push_back(&column);
  }
  return columns;
}

/// Drops what geometry_msgs and Hungarian notation add: "relative_velocity.twist.linear.x" is
/// "relative_velocity.x", "pose.position.y" is "position.y" and "f_RangeRate" is "RangeRate".
std::string without_wrapping(std::string_view path) {
  std::string name;
  while (!path.empty()) {
    std::string_view part = path.substr(0, path.find('.'));
    path.remove_prefix(std::min(path.size(), part.size() + 1));
    if (part == "twist") part = "velocity";
    if (part.starts_with("f_") || part.starts_with("a_")) part.remove_prefix(2);
    const bool repeats = !name.empty() && !path.empty() &&
                         (part == "position" || part == "point" || part == "velocity");
    if (repeats || part == "pose" || part == "linear" || part == "vector" || part == "data") {
      continue;
    }
    name.append(name.empty() ? "" : ".").append(part);
  }
  return name;
}

std::string usual_name(const std::string& path, const InputOptions& options) {
  const bool is_named = std::any_of(
      options.columns.begin(), options.columns.end(),
      [&](const auto& chosen) { return lower_case(chosen.second) == lower_case(path); });
  if (is_named || is_known_field(path)) return path;
  std::string plain = without_wrapping(path);
  if (is_known_field(plain)) return plain;
  // Bosch nests a target's fields by the CAN frame that they came in: "a.radial_distance". A lone
  // letter needs its parent, and so does what is only the spread of a value.
  const std::string last = plain.substr(plain.rfind('.') + 1);
  const bool stands_alone = last.size() > 1 && !is_compensated(path) &&
                            !mentions(path, {"std", "sigma", "varian", "cov", "err", "noise",
                                             "stamp", "header", "ego", "ground"});
  return stands_alone && is_known_field(last) ? last : path;
}

class ListPoints final : public Points {
 public:
  ListPoints(Decoder& decoder, const std::string& list, const InputOptions& options)
      : names_(list_field_names(decoder, list, options)),
        columns_(columns_of(decoder, list)),
        has_parallel_arrays_(list.empty() && !decoder.has(kPointNumber)) {
    for (const Column* column : columns_) {
      decoder.watch(column->path);
      if (mentions(column->path, {"prob_hyp"})) probabilities_ = column;
    }
    const FieldFinder finder(names_, options, {});
    if (const std::optional<Field> x = finder.find(Role::x)) leading_ = columns_[x->index];
    if (const std::optional<Field> range = finder.find(Role::range); range && !leading_) {
      leading_ = columns_[range->index];
    }
    for (const Column& column : decoder.columns()) {
      if (column.list.empty() &&
          mentions(column.path, {"nofdetections", "numofdetections", "num_detections"})) {
        count_ = decoder.watch(column.path);
      }
    }
  }

  std::size_t load() override {
    if (leading_ == nullptr) return 0;
    const std::size_t size = has_parallel_arrays_ ? leading_->items() : leading_->rows();
    // Continental's lists have a fixed length, and stale entries beyond the count.
    const double count = count_ != nullptr ? count_->number() : -1;
    return count >= 0 && count < static_cast<double>(size) ? static_cast<std::size_t>(count) : size;
  }

  const std::vector<std::string>& field_names() const override { return names_; }

  void read(std::size_t field, std::vector<double>& values) const override {
    const Column& column = *columns_[field];
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = has_parallel_arrays_ ? column.number(0, i)
                                       : column.number(i, column.is_array ? hypothesis(i) : 0);
    }
  }

 private:
  /// The ARS430 gives two azimuths for a detection. Without their probabilities, the first counts.
  std::size_t hypothesis(std::size_t row) const {
    if (probabilities_ == nullptr) return 0;
    return probabilities_->number(row, 1) > probabilities_->number(row, 0) ? 1 : 0;
  }

  std::vector<std::string> names_;
  std::vector<const Column*> columns_;
  bool has_parallel_arrays_;
  const Column* leading_ = nullptr;  ///< the one whose length counts
  const Column* count_ = nullptr;
  const Column* probabilities_ = nullptr;
};

}  // namespace

std::vector<std::string> possible_lists(const Decoder& decoder) {
  constexpr std::size_t kMostLists = 32;
  std::vector<std::string> lists;
  for (const Column& column : decoder.columns()) {
    if (column.list_depth != 1 || lists.size() == kMostLists) continue;
    if (lists.empty() || lists.back() != column.list) lists.push_back(column.list);
  }
  lists.emplace_back();
  return lists;
}

std::vector<std::string> list_field_names(const Decoder& decoder, const std::string& list,
                                          const InputOptions& options) {
  std::vector<std::string> names;
  for (const Column* column : columns_of(decoder, list)) {
    names.push_back(usual_name(column->path.substr(list.empty() ? 0 : list.size() + 1), options));
  }
  return names;
}

std::unique_ptr<Points> list_points(Decoder& decoder, const std::string& list,
                                    const InputOptions& options) {
  return std::make_unique<ListPoints>(decoder, list, options);
}

}  // namespace radarcal::io::ros
