#include "check/changes.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "assess/posterior.hpp"
#include "check/reframe.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

/// By how much a load can tilt a vehicle on its springs: 5 cm over a wheelbase of 2.8 m.
constexpr double kLoadTilt = radians(1);

using Radar = RadarCalibration;
using Member = Quantity Radar::*;

// One radar in both calibrations.
struct Twin {
  MountChange* change = nullptr;
  const Radar* stored = nullptr;
  const Radar* fresh = nullptr;
};

using Twins = std::vector<Twin>;

Twins twins_in(const Calibration& stored, const Calibration& fresh,
               std::vector<MountChange>& changes) {
  Twins twins;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const auto now = std::ranges::find(fresh.radars, stored.radars[i].name, &Radar::name);
    if (now == fresh.radars.end()) continue;
    twins.push_back({&changes[i], &stored.radars[i], &*now});
    changes[i].has_elevation = now->travel_elevation || stored.radars[i].travel_elevation;
  }
  return twins;
}

Twins having(Twins twins, Member field) {
  std::erase_if(twins, [&](const Twin& one) { return !(one.stored->*field && one.fresh->*field); });
  return twins;
}

/// An angle repeats after `period`.
Quantity difference(const Twin& twin, Member field, double period = 0) {
  const Quantity& before = twin.stored->*field;
  const Quantity& now = twin.fresh->*field;
  if (!before || !now) return {};
  const double value = now->value - before->value;
  return around(period > 0 ? std::remainder(value, period) : value,
                std::hypot(half_width(*before), half_width(*now)));
}

// A reference's own interval is zero by definition, so against the rig it takes the median of the
// others'.
double half_width_in_rig(const Twins& twins, const Twin& twin, Member field) {
  double variance = 0;
  for (const auto side : {&Twin::stored, &Twin::fresh}) {
    const auto width = [&](const Twin& one) {
      return half_width((one.*side->*field).value_or(Estimate{}));
    };
    std::vector<double> others;
    for (const Twin& other : twins) {
      if (&other != &twin) others.push_back(width(other));
    }
    variance += square(width(twin) > 0 ? width(twin) : median(std::move(others)));
  }
  return std::sqrt(variance);
}

// With three or more, the median radar stands for the rig. Of two, the reference does.
double common_part(const Twins& twins, Member field, const std::string& reference, double period) {
  const auto value = [&](const Twin& twin) {
    return difference(twin, field, period).value_or(Estimate{}).value;
  };
  if (twins.size() <= 2) return value(twins[twins.back().stored->name == reference ? 1 : 0]);
  std::vector<double> values;
  const double first = value(twins.front());
  for (const Twin& twin : twins) {
    values.push_back(period > 0 ? first + std::remainder(value(twin) - first, period)
                                : value(twin));
  }
  return median(std::move(values));
}

/// Stores each radar's change against the rig, and returns the rig's own.
template <typename Store>
double against_rig(const Twins& all, Member field, const std::string& reference, Store store) {
  const Twins twins = having(all, field);
  if (twins.size() < 2) return 0;
  const double period = field == &Radar::yaw ? 2 * kPi : 0;
  const double common = common_part(twins, field, reference, period);
  for (const Twin& twin : twins) {
    const double own = difference(twin, field).value_or(Estimate{}).value - common;
    store(*twin.change) =
        around(period > 0 ? wrap_angle(own) : own, half_width_in_rig(twins, twin, field));
  }
  return common;
}

/// What a load explains of the tilt that three or more radars share.
double shared_tilt(std::vector<double> tilts) {
  return tilts.size() > 2 ? std::clamp(median(std::move(tilts)), -kLoadTilt, kLoadTilt) : 0;
}

// Roll is compared modulo a half turn, since nominal mounts seldom say that a radar is upside down.
void compare_tilts(const Twin& twin) {
  twin.change->radar.roll_change = difference(twin, &Radar::roll, kPi);
  twin.change->radar.pitch_change = difference(twin, &Radar::pitch);
}

void take_off_load(const Twins& twins) {
  const auto facing = [](const Twin& twin) {
    return Eigen::Rotation2Dd(twin.stored->yaw.value_or(Estimate{}).value);
  };
  std::array<std::vector<double>, 2> about_axes;
  for (const Twin& twin : twins) {
    const RadarCheck& radar = twin.change->radar;
    if (!radar.roll_change || !radar.pitch_change) continue;
    const Vector2 tilt =
        facing(twin) * Vector2(radar.roll_change->value, radar.pitch_change->value);
    about_axes[0].push_back(tilt.x());
    about_axes[1].push_back(tilt.y());
  }
  const Vector2 load(shared_tilt(about_axes[0]), shared_tilt(about_axes[1]));
  for (const Twin& twin : twins) {
    const Vector2 own = facing(twin).inverse() * load;
    RadarCheck& radar = twin.change->radar;
    if (Quantity& roll = radar.roll_change) roll = around(roll->value - own.x(), half_width(*roll));
    if (Quantity& pitch = radar.pitch_change) {
      pitch = around(pitch->value - own.y(), half_width(*pitch));
    }
  }
}

void compare_travel_elevation(const Twin& twin) {
  const std::optional<double>& before = twin.stored->travel_elevation;
  const std::optional<double>& now = twin.fresh->travel_elevation;
  if (!before || !now) return;
  // A drive that is mostly in reverse has the other sign.
  twin.change->travel_elevation = around(*now - std::copysign(*before, *now), kLoadTilt);
}

void compare_positions(const Twin& twin) {
  RadarCheck& radar = twin.change->radar;
  radar.x_change = difference(twin, &Radar::x);
  radar.y_change = difference(twin, &Radar::y);
  radar.z_change = difference(twin, &Radar::z);
}

void compare_in_sensor_frame(const Twin& twin) {
  RadarCheck& radar = twin.change->radar;
  compare_positions(twin);
  compare_tilts(twin);
  radar.yaw_change = difference(twin, &Radar::yaw, 2 * kPi);
  const std::optional<Rotation>& before = twin.stored->rotation;
  const std::optional<Rotation>& now = twin.fresh->rotation;
  if (!before || !now || (has_z_upright(*before) && radar.yaw_change)) return;
  // Euler angles mean little here, as in a camera's frame: the radar's own axes stand in.
  const Matrix3 own_from_frame = matrix_of(*before).transpose();
  const Eigen::AngleAxisd turn(own_from_frame * matrix_of(*now));
  const Vector3 angles = turn.angle() * turn.axis();
  const Vector3 widths =
      (own_from_frame.cwiseAbs2() * (Vector3(before->half_widths.data()).cwiseAbs2() +
                                     Vector3(now->half_widths.data()).cwiseAbs2()))
          .cwiseSqrt();
  radar.roll_change = around(angles.x(), widths.x());
  radar.pitch_change = around(angles.y(), widths.y());
  radar.yaw_change = around(angles.z(), widths.z());
}

void compare_positions_in_rig(const Twins& twins, const std::string& reference) {
  against_rig(
      twins, &Radar::x, reference, [](MountChange & one) -> auto& { return one.radar.x_change; });
  against_rig(
      twins, &Radar::y, reference, [](MountChange & one) -> auto& { return one.radar.y_change; });
  against_rig(
      twins, &Radar::z, reference, [](MountChange & one) -> auto& { return one.radar.z_change; });
  against_rig(
      twins, &Radar::along_travel, reference,
      [](MountChange & one) -> auto& { return one.along_travel; });
  against_rig(
      twins, &Radar::across_travel, reference,
      [](MountChange & one) -> auto& { return one.across_travel; });
}

Basis basis_of(const Calibration& stored, const Calibration& fresh, const Twins& twins) {
  if (is_of_a_sensor(stored) || is_of_a_sensor(fresh)) {
    // One radar by itself can be compared with a drawing in no other way.
    const bool shares_frame = stored.frame == fresh.frame ||
                              (twins.size() == 1 && (is_drawing(stored) || is_drawing(fresh)));
    return shares_frame ? Basis::sensor : Basis::rig;
  }
  // With one or two radars the median cannot single out one that moved, so the direction of travel
  // is the basis.
  const bool on_vehicle = stored.frame == Frame::vehicle && fresh.frame == Frame::vehicle;
  return on_vehicle && having(twins, &Radar::yaw).size() <= 2 ? Basis::vehicle : Basis::rig;
}

/// The median radar's, with the median width: most of that is the frame's own error. Of two radars,
/// it is the smaller change.
Quantity shared_part(const Twins& twins, Quantity RadarCheck::*field) {
  std::vector<double> values;
  std::vector<double> widths;
  for (const Twin& twin : twins) {
    const Quantity& change = twin.change->radar.*field;
    if (!change) continue;
    values.push_back(change->value);
    widths.push_back(half_width(*change));
  }
  if (values.empty()) return {};
  const double value = values.size() <= 2 ? std::ranges::min(values, {}, square)
                       : field == &RadarCheck::yaw_change
                           ? wrap_angle(circular_median(values, 2 * kPi))
                           : median(values);
  return around(value, median(std::move(widths)));
}

}  // namespace

RadarCheck shared_change(const Calibration& stored, const Calibration& fresh) {
  RadarCheck rig{"rig"};
  std::vector<MountChange> changes(stored.radars.size());
  const Twins twins = twins_in(stored, fresh, changes);
  const bool on_vehicle = stored.frame == Frame::vehicle && fresh.frame == Frame::vehicle;
  if (!on_vehicle && basis_of(stored, fresh, twins) != Basis::sensor) return rig;
  for (const Twin& twin : twins) compare_in_sensor_frame(twin);
  for (const auto field : {&RadarCheck::yaw_change, &RadarCheck::x_change, &RadarCheck::y_change,
                           &RadarCheck::z_change}) {
    rig.*field = shared_part(twins, field);
  }
  return rig;
}

Changes changes_between(Calibration stored, Calibration fresh) {
  Changes changes;
  for (const Radar& radar : stored.radars) changes.radars.push_back({{radar.name}});
  const Twins twins = twins_in(stored, fresh, changes.radars);
  changes.basis = basis_of(stored, fresh, twins);
  if (changes.basis == Basis::sensor) {
    for (const Twin& twin : twins) compare_in_sensor_frame(twin);
    return changes;
  }
  if (is_of_a_sensor(stored)) stored = levelled(stored, fresh);
  if (is_of_a_sensor(fresh)) fresh = levelled(fresh, stored);
  stored = with_travel_coordinates(stored);
  fresh = with_travel_coordinates(fresh);

  const Twins all = twins_in(stored, fresh, changes.radars);
  const Twins level = having(all, &Radar::yaw);
  double rig_turn = 0;
  if (changes.basis == Basis::rig) {
    rig_turn = against_rig(
        level, &Radar::yaw, fresh.reference,
        [](MountChange & one) -> auto& { return one.radar.yaw_change; });
  }
  for (const Twin& twin : level) {
    if (changes.basis == Basis::vehicle) {
      twin.change->radar.yaw_change = difference(twin, &Radar::yaw, 2 * kPi);
      if (level.size() == 1) compare_positions(twin);
    }
    compare_tilts(twin);
  }
  // Once the others show that the drive was level, a radar too far off for a yaw counts too.
  for (const Twin& twin : level.size() < 2 ? level : all) compare_travel_elevation(twin);
  take_off_load(level);

  // Two vehicle frames are nearly parallel, so an x without its y is kept through the rotation.
  const bool same_axes = stored.frame == Frame::vehicle && fresh.frame == Frame::vehicle;
  for (Radar& radar : fresh.radars) turn_position(radar, -rig_turn, same_axes);
  compare_positions_in_rig(level, fresh.reference);
  return changes;
}

}  // namespace radarcal
