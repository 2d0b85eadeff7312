// What a result says about each driver's frame.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/io/write.hpp"
#include "read/input/transform_tree.hpp"
#include "read/mounts/yaml_links.hpp"

namespace radarcal::io {

// Places in kPoseNames.
inline constexpr Index kZ = 2;
inline constexpr Index kRoll = 3;
inline constexpr Index kPitch = 4;
inline constexpr Index kYaw = 5;

using PoseFlags = Eigen::Array<bool, 6, 1>;

/// A radar in the result's posterior, determined or not.
struct Fitted {
  std::size_t index = 0;
  Vector6 numbers;
  Matrix6 covariance;  ///< of x, y, z and small turns about the result's axes
};

/// A driver's frame in the result's, as the user has it.
struct UsersMount {
  Transform pose;
  PoseFlags given;
};

/// The coordinates that, after `rotation`, rest on `known` ones alone.
Eigen::Array<bool, 3, 1> known_after(const Matrix3& rotation,
                                     const Eigen::Array<bool, 3, 1>& known);

struct Placement {
  std::string name;
  std::string frame;          ///< as chosen, else the driver's frame id, else the name
  bool frame_chosen = false;  ///< in ExportOptions::frames
  bool is_origin = false;     ///< the reference, in a result in its frame
  ExportPart part = ExportPart::all;
  /// What is taken from the result: of the radar with x along its boresight, in the result's frame.
  std::array<Quantity, 6> taken;
  std::optional<Rotation> rotation;  ///< comes before the angles, which may be singular
  Index height = kZ;                 ///< the coordinate that a flat drive cannot determine
  Vector6 nominal;                   ///< the same six in Layout::root; NaN where not given
  /// Along which the position moves with its height.
  Vector3 height_direction = Vector3::UnitZ();
  std::optional<Fitted> fitted;
  Matrix3 boresight_from_driver;
  bool is_mirrored = false;          ///< its azimuth grows to the right
  std::vector<std::string> remarks;  ///< on the driver's axes, for people

  PoseFlags estimated() const;
  bool has_tilt() const { return estimated()[kRoll] || estimated()[kPitch]; }
  /// Whether the drive told anything about this radar's place.
  bool has_estimate() const;
  /// `anchor` is as in Layout. A coordinate that is not given is zero.
  UsersMount nominal_in_result(const Vector6& anchor) const;

  /// The driver's frame in the result's: `old` with whatever is estimated put in. A yaw alone is a
  /// turn about the z of `level_from_result`, where the result's own z need not point up.
  Transform over(const Transform& old, const Matrix3& level_from_result) const;
};

/// What the result says of the radar, all but `nominal`, `frame` and the driver's axes.
Placement placement_of(const RadarCalibration& radar, const Calibration& calibration,
                       ExportPart part);

/// Sets `nominal` and the driver's axes, by the options that the radar was read with.
void set_nominal_and_axes(const std::optional<Mount>& nominal, ReadOptions options,
                          Placement& placement);

Vector6 numbers_of(const Mount& mount);
/// A NaN counts as zero.
Transform transform_of(const Vector6& numbers);

}  // namespace radarcal::io
