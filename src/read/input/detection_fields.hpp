// From a table of points to detections: which fields, in which units.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "read/input/field_names.hpp"
#include "read/source.hpp"

namespace radarcal::io {

class NoPositions : public NothingToRead {
 public:
  using NothingToRead::NothingToRead;
};

class DetectionFields {
 public:
  /// Fills a vector, which has one entry a point, with the values of a field.
  using ReadField = std::function<void(std::size_t field, std::vector<double>& values)>;

  /// Throws NothingToRead, opening with `where`, without positions or without raw velocities.
  DetectionFields(std::vector<std::string> names, const InputOptions& options,
                  const std::string& where);

  const std::vector<std::string>& names() const { return names_; }
  /// The fields that `append` reads.
  std::vector<std::size_t> indices() const;
  /// For RadarInfo::fields.
  std::map<std::string, std::string> describe() const;
  /// Empty where a velocity is projected on the line of sight.
  std::string doppler_name() const { return motion_[0] && !is_projected_ ? motion_[0]->name : ""; }
  /// That of the Doppler, or of the first component of the velocity.
  const std::string& motion_name() const { return motion_[0]->name; }

  /// Adds `count` points to `scan`, always with a z. Throws InputError, opening with `place`, for
  /// angles that cannot be radians.
  void append(const ReadField& read, std::size_t count, const std::string& place, Scan& scan);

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

}  // namespace radarcal::io
