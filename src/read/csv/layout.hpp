// What a table holds, which column is what, and in which unit.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>

#include "read/csv/table.hpp"
#include "read/source.hpp"

namespace radarcal::io::csv {

/// With the order of their values in a Row.
enum class Kind {
  polar,        ///< range, azimuth, elevation or z, doppler
  cartesian,    ///< x, y, z, then doppler or vx, vy, vz
  velocities,   ///< vx, vy, vz, cov_xx, cov_xy, cov_yy, inliers, cov_xz, cov_yz, cov_zz, tracked
  yaw_rate,     ///< yaw_rate, speed
  poses,        ///< x, y, yaw, z, roll, pitch; longitude and latitude may stand for x and y
  quaternions,  ///< x, y, z, qx, qy, qz, qw; likewise
  matrices,     ///< the three rows of [R t], as KITTI has them
  imu,          ///< wx, wy, wz, ax, ay, az
  mounts,       ///< x, y, yaw, z, roll, pitch, qx, qy, qz, qw
};

inline constexpr std::size_t kMostValues = 12;

struct Column {
  Role role = Role::x;
  Field field;
  bool required = true;  ///< a row without it is skipped
  /// For an angle that is taken to be in radians: a larger value shows that it is not.
  std::optional<double> radian_limit;
};

struct Layout {
  Kind kind = Kind::polar;
  std::optional<Field> stamp;
  int stamp_exponent = 0;            ///< stamps count 10^this s
  std::optional<Field> nanoseconds;  ///< beside a stamp in whole seconds
  std::optional<Field> frame;        ///< where it, and not the stamp, tells scans apart
  std::optional<double> rate;        ///< Hz; turns frames into time where there is no stamp
  std::optional<double> pause;       ///< s; a longer one ends a scan whose rows each have a stamp
  std::optional<Field> sensor;       ///< or a mount's name
  bool azimuth_from_boresight = false;  ///< the targets lie round 0, and not round 90 degrees
  bool drops_tilt = false;  ///< poses have a roll or a pitch, but not both with a height
  std::array<std::optional<Column>, kMostValues> values;

  bool has(Role role) const;
  /// Whether it is a series of a yaw rate, of poses or of an IMU, whose rows each have their time.
  bool is_timed_aid() const;
  /// For RadarInfo::fields.
  std::map<std::string, std::string> describe() const;
};

/// Whether it has a radar's detections, and no column that tells their scans apart.
bool lacks_only_a_clock(const Table& table, const InputOptions& options);

/// Throws NothingToRead if the table holds something else, and InputError if it is a faulty table
/// of what is wanted. `in_folder` asks for more evidence, as nobody chose this very file.
Layout choose_layout(const Table& table, Content content, const InputOptions& options,
                     bool in_folder);

}  // namespace radarcal::io::csv
