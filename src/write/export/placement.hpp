// What a result says about each driver's frame.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/io/write.hpp"
#include "read/input/transform_tree.hpp"

namespace radarcal::io {

/// The six numbers of a mount, in the order of every array of them here.
inline constexpr std::array<const char*, 6> kPoseNames = {"x", "y", "z", "roll", "pitch", "yaw"};
inline constexpr Index kZ = 2;
inline constexpr Index kRoll = 3;
inline constexpr Index kPitch = 4;
inline constexpr Index kYaw = 5;

using PoseFlags = Eigen::Array<bool, 6, 1>;

struct Placement {
  std::string name;
  std::string frame;          ///< as chosen, else the driver's frame id, else the name
  bool frame_chosen = false;  ///< in ExportOptions::frames
  bool is_origin = false;     ///< the reference, in a result in its frame
  ExportPart part = ExportPart::all;
  /// What is taken from the result: of the radar with x along its boresight, in the result's frame.
  std::array<Quantity, 6> taken;
  std::optional<Rotation> rotation;  ///< comes before the angles, which may be singular
  Index height = kZ;                 ///< the coordinate that a flat drive leaves open
  Vector6 nominal;                   ///< the same six in the vehicle's frame; NaN where not given
  Matrix3 boresight_from_driver;
  std::vector<std::string> remarks;  ///< on the driver's axes, for people

  PoseFlags estimated() const;
  bool has_tilt() const { return estimated()[kRoll] || estimated()[kPitch]; }
  /// Whether the drive told anything about this radar's place.
  bool has_estimate() const;
  Matrix3 whole_rotation() const;  ///< of `rotation`, which must be there

  /// The driver's frame in the result's: `old` with whatever is estimated put in. A yaw alone is a
  /// turn about the z of `level_from_result`, where the result's own z need not point up.
  Transform over(const Transform& old, const Matrix3& level_from_result) const;
};

/// A result and the options of its export, put together.
struct Layout {
  Frame frame = Frame::reference;
  std::string own_frame;         ///< the name of the result's frame
  bool own_frame_named = false;  ///< by the user, for the sensor of the poses or the IMU
  std::string parent;            ///< as asked for, if that is another frame
  std::vector<Placement> radars;
  std::vector<Mount> nominal;  ///< every frame that is known on the vehicle
  /// The result's frame in the vehicle's, by the nominal mounts; NaN where they do not tell.
  Vector6 anchor;

  bool is_of_a_sensor() const { return frame == Frame::poses || frame == Frame::imu; }
  const Mount* nominal_named(const std::string& name) const;
};

/// Throws InputError if the result determines nothing, or the options name an unknown radar.
Layout layout_of(const Result& result, const ExportOptions& options);

Vector6 numbers_of(const Mount& mount);
/// A NaN counts as zero.
Transform transform_of(const Vector6& numbers);

/// Throws an InputError that lists what each radar lacks, and how to get it.
[[noreturn]] void refuse_undetermined(const Calibration& calibration, const Layout& layout);

}  // namespace radarcal::io
