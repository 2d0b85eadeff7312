// The ways in which a message can hold points, behind one interface.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "radarcal/io/read.hpp"
#include "read/ros/message/decoder.hpp"

namespace radarcal::io::ros {

/// A table of the points in the message that was decoded last.
class Points {
 public:
  virtual ~Points() = default;

  /// Takes in the new message, and returns how many points it has. Throws Corrupt.
  virtual std::size_t load() = 0;
  /// Those of a cloud can change from message to message.
  virtual const std::vector<std::string>& field_names() const = 0;
  /// Fills `values`, which has the size that `load` returned.
  virtual void read(std::size_t field, std::vector<double>& values) const = 0;
  auto reader() const {
    return [this](std::size_t field, std::vector<double>& values) { read(field, values); };
  }
};

/// PointCloud2, PointCloud and messages built like them; null for any other.
std::unique_ptr<Points> cloud_points(Decoder& decoder);

/// Where a message of any other type might keep points: the paths of its lists, then "" for its
/// own fields, which are either parallel arrays or a single point.
std::vector<std::string> possible_lists(const Decoder& decoder);

/// What the fields of `list` are called: by a usual name wherever theirs comes to one.
std::vector<std::string> list_field_names(const Decoder& decoder, const std::string& list,
                                          const InputOptions& options);

std::unique_ptr<Points> list_points(Decoder& decoder, const std::string& list,
                                    const InputOptions& options);

/// TI's driver sends each point as a message of its own, numbered within its scan by this field.
inline constexpr std::string_view kPointNumber = "point_id";

}  // namespace radarcal::io::ros
