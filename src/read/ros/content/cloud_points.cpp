#include <fmt/core.h>

#include "read/input/text.hpp"
#include "read/ros/content/points.hpp"

namespace radarcal::io::ros {
namespace {

std::uint64_t whole_number(const Column& column, std::size_t row = 0) {
  const double value = column.number(row);
  if (!(value >= 0 && value <= 0xFFFFFFFF)) throw Corrupt("a cloud's sizes are not counts");
  return static_cast<std::uint64_t>(value);
}

void append_names(const Column& column, std::vector<std::string>& names) {
  if (column.rows() > kMaxFields) throw Corrupt("a cloud has too many fields");
  for (std::size_t row = 0; row < column.rows(); ++row) names.emplace_back(column.text(row));
}

/// sensor_msgs/PointCloud2: rows of packed points, whose layout each message states.
class PackedCloud final : public Points {
 public:
  explicit PackedCloud(Decoder& decoder)
      : height_(decoder.require("height")),
        width_(decoder.require("width")),
        name_(decoder.require("fields.name")),
        offset_(decoder.require("fields.offset")),
        datatype_(decoder.require("fields.datatype")),
        is_bigendian_(decoder.require("is_bigendian")),
        point_step_(decoder.require("point_step")),
        row_step_(decoder.require("row_step")),
        data_(decoder.require("data")) {}

  std::size_t load() override {
    names_.clear();
    append_names(name_, names_);
    return data_.bytes().empty() ? 0 : whole_number(width_) * whole_number(height_);
  }

  const std::vector<std::string>& field_names() const override { return names_; }

  void read(std::size_t field, std::vector<double>& values) const override {
    const std::uint64_t datatype = whole_number(datatype_, field);
    const std::uint64_t offset = whole_number(offset_, field);
    const std::uint64_t step = whole_number(point_step_);
    const auto type = static_cast<Primitive>(datatype);
    if (datatype == 0 || datatype > static_cast<std::uint64_t>(Primitive::boolean) ||
        offset + size_of(type) > step) {
      throw Corrupt(fmt::format("the cloud's field '{}' has no known type, or lies outside a point",
                                printable(names_[field])));
    }
    const bool big_endian = is_bigendian_.number() != 0;
    const std::uint64_t width = whole_number(width_);
    const std::uint64_t row_step = checked_row_step();
    for (std::size_t row = 0; row < values.size() / width; ++row) {
      const std::uint8_t* first = data_.bytes().data() + row * row_step + offset;
      for (std::size_t i = 0; i < width; ++i) {
        values[row * width + i] = load_number(type, first + i * step, big_endian);
      }
    }
  }

 private:
  /// Checked only on reading, so that a faulty lidar does not stand in the way of the radars.
  std::uint64_t checked_row_step() const {
    const std::uint64_t height = whole_number(height_);
    const std::uint64_t width = whole_number(width_);
    const std::uint64_t size = data_.bytes().size();
    const std::uint64_t row_bytes = width * whole_number(point_step_);
    // Drivers that send a single row often leave its step unset.
    const std::uint64_t row_step = std::max(whole_number(row_step_), row_bytes);
    if (row_bytes > size || (height - 1) * row_step > size - row_bytes) {
      throw Corrupt(
          fmt::format("a cloud of {} by {} points does not fit its {} bytes", width, height, size));
    }
    return row_step;
  }

  const Column& height_;
  const Column& width_;
  const Column& name_;
  const Column& offset_;
  const Column& datatype_;
  const Column& is_bigendian_;
  const Column& point_step_;
  const Column& row_step_;
  const Column& data_;
  std::vector<std::string> names_;
};

/// sensor_msgs/PointCloud: positions, and named channels of one value per point.
class ChannelCloud final : public Points {
 public:
  explicit ChannelCloud(Decoder& decoder)
      : position_{&decoder.require("points.x"), &decoder.require("points.y"),
                  &decoder.require("points.z")},
        name_(decoder.require("channels.name")),
        values_(decoder.require("channels.values")) {}

  std::size_t load() override {
    names_ = {"x", "y", "z"};
    append_names(name_, names_);
    return position_[0]->rows();
  }

  const std::vector<std::string>& field_names() const override { return names_; }

  void read(std::size_t field, std::vector<double>& values) const override {
    if (field < position_.size()) {
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = position_.at(field)->number(i);
      return;
    }
    const std::size_t channel = field - position_.size();
    if (values_.items(channel) != values.size()) {
      throw Corrupt(fmt::format("the channel '{}' has {} values for {} points",
                                printable(names_[field]), values_.items(channel), values.size()));
    }
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = values_.number(channel, i);
  }

 private:
  std::array<const Column*, 3> position_;
  const Column& name_;
  const Column& values_;
  std::vector<std::string> names_;
};

}  // namespace

std::unique_ptr<Points> cloud_points(Decoder& decoder) {
  if (decoder.has("fields.offset") && decoder.has("point_step")) {
    return std::make_unique<PackedCloud>(decoder);
  }
  if (decoder.has("points.x") && decoder.has("channels.values")) {
    return std::make_unique<ChannelCloud>(decoder);
  }
  return nullptr;
}

}  // namespace radarcal::io::ros
