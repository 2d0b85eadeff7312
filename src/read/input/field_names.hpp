// What the columns of a table, or the fields of a message, are usually called, and their units.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "radarcal/io/read.hpp"

namespace radarcal::io {

/// What a field means. These are the names that `--column` and `--unit` take.
enum class Role {
  t,
  frame,
  sensor,
  range,
  azimuth,
  elevation,
  x,
  y,
  z,
  doppler,
  vx,  ///< of a target relative to the radar, or, in a table of velocities, of the radar
  vy,
  vz,
  cov_xx,
  cov_xy,
  cov_yy,
  inliers,
  yaw_rate,
  speed,
  yaw,
  name,
  roll,
  pitch,
  cov_xz,
  cov_yz,
  cov_zz,
  tracked,
  qx,
  qy,
  qz,
  qw,
  wx,
  wy,
  wz,
  ax,
  ay,
  az,
  latitude,
  longitude,
  altitude,
};

std::string role_name(Role role);

/// Throws InputError if there is no such role.
Role role_of(const std::string& name, std::string_view option = "--column");

/// The factor from `unit` to SI and radians; empty if it is no unit for this role.
std::optional<double> unit_factor(Role role, std::string_view unit);

/// The factor of the unit that `options` give for this role, or for one that shares its unit.
std::optional<double> given_factor(Role role, const InputOptions& options);

/// For help and messages: "t, frame, sensor, ..." and "s, ms, us, ...".
std::string valid_roles();
std::string valid_units(Role role);

/// Throws InputError for an unknown role or unit, or a value out of range.
void validate(const InputOptions& options);

/// Whether the name says that the radar's own motion has been taken out, as in `vx_comp`.
bool is_compensated(std::string_view name);

/// Whether a name such as `speed` may stand for Doppler, but may as well be a vehicle's own speed.
bool is_vague_doppler(std::string_view name);

/// Whether this is a usual name for any role.
bool is_known_field(std::string_view name);

struct Field {
  std::size_t index = 0;     ///< into the names that were searched
  std::string name;          ///< as the input spells it
  std::string unit;          ///< as stated, or else the SI unit; empty for counts and labels
  bool unit_stated = false;  ///< by the name or by `--unit`
  double factor = 1;         ///< to SI and radians

  /// For a heading that grows clockwise from north, where `factor` is negative.
  bool is_compass() const { return factor < 0; }
  /// For RadarInfo::fields: "v_r [m/s]".
  std::string describe() const;
};

/// Finds fields by role, whatever their case and separators: `range_rate`, `RangeRate` and
/// "Range rate (km/h)" are all Doppler. `--column` and `--unit` come first. A compensated field is
/// never chosen by its name.
class FieldFinder {
 public:
  /// `where` opens every message: the file, and the topic if there is one.
  FieldFinder(std::vector<std::string> names, InputOptions options, std::string where);

  /// Throws InputError if `--column` names no field, two fields tie, or the unit is unknown.
  std::optional<Field> find(Role role) const;

  /// The likeliest field, for a first look at an input. It never throws.
  std::optional<std::size_t> locate(Role role) const;

  /// For an error when `find` has none: lists the fields and the cure, and says why a compensated
  /// velocity will not do.
  std::string explain_missing(Role role) const;

 private:
  std::optional<std::size_t> chosen_index(Role role) const;
  std::vector<std::size_t> usual_indices(Role role) const;
  bool is_chosen_for_another(std::size_t index, Role role) const;
  std::string listing() const;

  std::vector<std::string> names_;
  InputOptions options_;
  std::string where_;
  std::vector<std::vector<std::size_t>> ranks_;  ///< by field, then by role
};

}  // namespace radarcal::io
