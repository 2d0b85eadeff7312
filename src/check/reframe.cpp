#include "check/reframe.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <utility>

#include "assess/posterior.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

/// m: a height that is not known is taken to be within this of the sensor's.
constexpr double kUnknownHeight = 2;

/// Takes the calibration's frame to a level one. Empty if nothing tells which way is up.
std::optional<Matrix3> level_from_frame(const Calibration& calibration, const Calibration& other) {
  std::optional<Matrix3> level;
  for (const RadarCalibration& radar : calibration.radars) {
    const auto twin = std::ranges::find(other.radars, radar.name, &RadarCalibration::name);
    if (!radar.rotation) continue;
    const Matrix3 own_from_frame = matrix_of(*radar.rotation).transpose();
    if (twin != other.radars.end() && !is_of_a_sensor(other)) {
      const Quantity& roll = twin->roll;
      const Quantity& pitch = twin->pitch;
      if (roll && pitch) return rotation_from_rpy({roll->value, pitch->value, 0}) * own_from_frame;
    }
    // Failing that, the sensor's axis that is nearest to the radar's z is taken to point up.
    if (level) continue;
    Index axis = 0;
    own_from_frame.row(2).cwiseAbs().maxCoeff(&axis);
    const double upright = std::cos(radar.nominal.value_or(Mount{}).roll) < 0 ? -1 : 1;
    const Vector3 up = std::copysign(1, upright * own_from_frame(2, axis)) * Vector3::Unit(axis);
    level = Matrix3::Zero();
    *level << Vector3::Unit((axis + 1) % 3).transpose(),
        up.cross(Vector3::Unit((axis + 1) % 3)).transpose(), up.transpose();
  }
  return level;
}

/// An upside-down sensor sees the rig's mirror image, and no knock turns one into the other.
Calibration with_handedness_of(const Calibration& other, Calibration calibration) {
  constexpr double kClearlyBetter = 0.1;  // radars; two 0.3 rad off one line differ by about this
  Vector2 same = Vector2::Zero();
  Vector2 mirrored = Vector2::Zero();
  for (const RadarCalibration& radar : calibration.radars) {
    const auto twin = std::ranges::find(other.radars, radar.name, &RadarCalibration::name);
    if (twin == other.radars.end() || is_of_a_sensor(other)) continue;
    const Quantity& theirs = twin->yaw;
    if (!radar.yaw || !theirs) continue;
    same += unit_vector(theirs->value - radar.yaw->value);
    mirrored += unit_vector(theirs->value + radar.yaw->value);
  }
  if (mirrored.norm() < same.norm() + kClearlyBetter) return calibration;
  for (RadarCalibration& radar : calibration.radars) {
    for (Quantity* quantity : {&radar.yaw, &radar.y}) {
      if (Quantity& one = *quantity) one = around(-one->value, half_width(*one));
    }
  }
  return calibration;
}

}  // namespace

bool is_of_a_sensor(const Calibration& calibration) { return is_sensor_frame(calibration.frame); }

bool is_drawing(const Calibration& calibration) {
  return !is_of_a_sensor(calibration) && calibration.drives.empty() &&
         !calibration.radars.empty() &&
         std::ranges::all_of(calibration.radars, [](const RadarCalibration& radar) {
           return radar.nominal && half_width(radar.yaw.value_or(Estimate{})) == 0;
         });
}

Calibration in_its_own_frame(Calibration calibration) {
  std::vector<RadarCalibration>& radars = calibration.radars;
  const auto at_origin = [](const RadarCalibration& radar) {
    return radar.x && radar.y && radar.x->value == 0 && radar.y->value == 0;
  };
  if (!is_drawing(calibration) || radars.size() < 2 ||
      std::ranges::count_if(radars, at_origin) != 1) {
    return calibration;
  }
  calibration.frame = Frame::reference;
  calibration.reference = std::ranges::find_if(radars, at_origin)->name;
  // Tilts against a radar whose own is not known say nothing of the road.
  const bool is_level = std::ranges::all_of(radars, [](const RadarCalibration& radar) {
    return is_levelled_alike(radar.nominal.value_or(Mount{}), {});
  });
  for (RadarCalibration& radar : radars) {
    if (is_level) continue;
    radar.z = radar.roll = radar.pitch = std::nullopt;
    radar.rotation.reset();
  }
  return calibration;
}

bool is_levelled_alike(const Mount& one, const Mount& other) {
  const auto tilt = [](const Mount& mount) -> Vector2 {
    const Vector2 given(std::remainder(mount.roll, kPi), mount.pitch);
    return given.array().isNaN().select(0, given);
  };
  return (tilt(one) - tilt(other)).norm() < 1e-6;
}

Matrix3 matrix_of(const Rotation& rotation) {
  return Eigen::Quaterniond(rotation.quaternion_xyzw.data()).normalized().toRotationMatrix();
}

bool has_z_upright(const Rotation& rotation) {
  return std::abs(matrix_of(rotation)(2, 2)) > std::cos(kPi / 4);
}

Calibration levelled(Calibration calibration, const Calibration& other) {
  const std::optional<Matrix3> level = level_from_frame(calibration, other);
  calibration.frame = Frame::reference;
  for (RadarCalibration& radar : calibration.radars) {
    const RadarCalibration given = radar;
    radar.z = radar.roll = radar.pitch = std::nullopt;
    radar.rotation.reset();
    if (!level) continue;
    if (!given.rotation && level->isIdentity()) continue;
    radar.yaw = radar.x = radar.y = std::nullopt;
    if (!given.rotation) continue;
    radar.yaw = around(rpy_of(*level * matrix_of(*given.rotation)).z(),
                       level->row(2).cwiseAbs().dot(Vector3(given.rotation->half_widths.data())));
    Vector3 position;
    Vector3 widths;
    Index axis = 0;
    for (const Quantity& coordinate : {given.x, given.y, given.z}) {
      position[axis] = coordinate.value_or(Estimate{}).value;
      widths[axis++] = coordinate ? half_width(*coordinate) : kUnknownHeight;
    }
    position = *level * position;
    widths = level->cwiseAbs() * widths;
    if (widths.head<2>().maxCoeff() > kUnknownHeight / 2) continue;
    radar.x = around(position.x(), widths.x());
    radar.y = around(position.y(), widths.y());
  }
  return with_handedness_of(other, std::move(calibration));
}

Calibration with_travel_coordinates(Calibration calibration) {
  using Radar = RadarCalibration;
  std::vector<Radar>& radars = calibration.radars;
  const auto fill = [&](Quantity Radar::*travel, Quantity Radar::*on_vehicle) {
    const auto count = [&](Quantity Radar::*field) {
      return std::ranges::count_if(radars,
                                   [&](const Radar& one) { return (one.*field).has_value(); });
    };
    for (Radar& radar : radars) {
      if (radar.name == calibration.reference) radar.*travel = Estimate{};
    }
    // The two count from different origins, so they are never mixed. Its own are the sharper, since
    // they do not rest on the axle's place.
    if (calibration.frame != Frame::vehicle || count(on_vehicle) <= count(travel)) return;
    for (Radar& radar : radars) radar.*travel = radar.*on_vehicle;
  };
  fill(&Radar::along_travel, &Radar::x);
  fill(&Radar::across_travel, &Radar::y);
  return calibration;
}

void turn_position(RadarCalibration& radar, double angle, bool keep_lone) {
  if (!radar.x || !radar.y) {
    if (!keep_lone) radar.x = radar.y = std::nullopt;
    return;
  }
  const Matrix2 turn = Eigen::Rotation2Dd(angle).toRotationMatrix();
  const Vector2 position = turn * Vector2(radar.x->value, radar.y->value);
  // The correlation of the two is not stored, so this is the bound that holds for any.
  const Vector2 widths = turn.cwiseAbs() * Vector2(half_width(*radar.x), half_width(*radar.y));
  radar.x = around(position.x(), widths.x());
  radar.y = around(position.y(), widths.y());
}

}  // namespace radarcal
