// From what a radar reports to its levelled frame, with x along the boresight.
#pragma once

#include <optional>
#include <string>

#include "radarcal/recording.hpp"
#include "support/linear.hpp"

namespace radarcal {

/// Takes points from a driver's axes to those with x along the boresight, y left and z up.
Matrix3 boresight_from(Axes axes);

/// From a radar's own frame to that of its signals, by the roll and pitch that it is read with.
Matrix3 levelling_of(const RadarOptions& options);

/// Applies axes, then signs, the least range, and then roll and pitch.
///
/// A radar without elevation sees only the part of the velocity that lies in its own plane. Its
/// Doppler and velocities are scaled up to those of level travel.
class Conventions {
 public:
  /// Throws InputError for options that make no sense.
  Conventions(std::string radar, const RadarOptions& options);

  /// Drops detections that are not finite or too near. Reuses the memory of `levelled`.
  void apply(const Scan& scan, Scan& levelled);
  /// Empty for a velocity that is not finite.
  std::optional<EgoVelocity> apply(const EgoVelocity& velocity);

  /// Whether anything so far had a height or a vertical speed.
  bool has_elevation() const { return has_elevation_; }

 private:
  void drop_unusable(Scan& scan) const;
  void rotate(Scan& scan) const;
  bool sees_level_travel() const;
  void require_level_view() const;

  std::string radar_;
  Axes axes_;
  Matrix3 to_level_;  ///< from the boresight's axes
  int doppler_sign_;
  double min_range_;
  bool has_elevation_ = false;
};

}  // namespace radarcal
