// From a table of points to detections: which fields, in which units.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "read/input/field_names.hpp"
#include "read/ros/content/points.hpp"

namespace radarcal::io::ros {

/// The fields give no position, so the topic is nothing like a radar.
class NoPositions : public Unsuitable {
 public:
  using Unsuitable::Unsuitable;
};

class DetectionFields {
 public:
  /// Throws Unsuitable if the fields do not make a radar's detections.
  DetectionFields(std::vector<std::string> names, const InputOptions& options);

  const std::vector<std::string>& names() const { return names_; }
  /// For RadarInfo::fields.
  std::map<std::string, std::string> describe() const;
  /// Empty where a velocity is projected on the line of sight.
  std::string doppler_name() const { return motion_[0] && !is_projected_ ? motion_[0]->name : ""; }
  /// Whether the Doppler field's name could mean nothing else, unlike "speed" or "v".
  bool has_plain_doppler() const;

  /// Adds `count` points to `scan`, always with a z. Throws InputError, opening with `place`, for
  /// angles that cannot be radians.
  void append(const Points& points, std::size_t count, const std::string& place, Scan& scan);

 private:
  using Triple = std::array<std::optional<Field>, 3>;
  using Values = std::array<std::vector<double>, 3>;

  void find_position(const FieldFinder& finder, const InputOptions& options);
  void find_doppler(const FieldFinder& finder, const InputOptions& options);
  void convert_from_polar(const std::string& place);

  std::vector<std::string> names_;
  bool is_polar_ = false;
  bool is_projected_ = false;
  Triple position_;  ///< x, y, z or range, azimuth, elevation
  Triple motion_;    ///< Doppler alone, or the relative velocity to project on the line of sight
  Values positions_;
  Values motions_;
};

}  // namespace radarcal::io::ros
