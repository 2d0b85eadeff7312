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
struct RadarPair {
  MountChange* change = nullptr;
  const Radar* stored = nullptr;
  const Radar* fresh = nullptr;
};

using RadarPairs = std::vector<RadarPair>;

RadarPairs pairs_in(const Calibration& stored, const Calibration& fresh,
                    std::vector<MountChange>& changes) {
  RadarPairs pairs;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const auto now = std::ranges::find(fresh.radars, stored.radars[i].name, &Radar::name);
    if (now == fresh.radars.end()) continue;
    pairs.push_back({&changes[i], &stored.radars[i], &*now});
    changes[i].has_elevation = now->travel_elevation || stored.radars[i].travel_elevation;
  }
  return pairs;
}

RadarPairs having(RadarPairs pairs, Member field) {
  std::erase_if(pairs,
                [&](const RadarPair& one) { return !(one.stored->*field && one.fresh->*field); });
  return pairs;
}

/// An angle repeats after `period`.
Quantity difference(const RadarPair& pair, Member field, double period = 0) {
  const Quantity& before = pair.stored->*field;
  const Quantity& now = pair.fresh->*field;
  if (!before || !now) return {};
  const double value = now->value - before->value;
  return around(period > 0 ? std::remainder(value, period) : value,
                std::hypot(half_width(*before), half_width(*now)));
}

// A reference's own interval is zero by definition, so against the rig it takes the median of the
// others'.
double half_width_in_rig(const RadarPairs& pairs, const RadarPair& pair, Member field) {
  double variance = 0;
  for (const auto side : {&RadarPair::stored, &RadarPair::fresh}) {
    const auto width = [&](const RadarPair& one) {
      return half_width((one.*side->*field).value_or(Estimate{}));
    };
    std::vector<double> others;
    for (const RadarPair& other : pairs) {
      if (&other != &pair) others.push_back(width(other));
    }
    variance += square(width(pair) > 0 ? width(pair) : median(std::move(others)));
  }
  return std::sqrt(variance);
}

// With three or more, the median radar stands for the rig. Of two, the reference does.
double common_part(const RadarPairs& pairs, Member field, const std::string& reference,
                   double period) {
  const auto value = [&](const RadarPair& pair) {
    return difference(pair, field, period).value_or(Estimate{}).value;
  };
  if (pairs.size() <= 2) return value(pairs[pairs.back().stored->name == reference ? 1 : 0]);
  std::vector<double> values;
  const double first = value(pairs.front());
  for (const RadarPair& pair : pairs) {
    values.push_back(period > 0 ? first + std::remainder(value(pair) - first, period)
                                : value(pair));
  }
  return median(std::move(values));
}

/// Stores each radar's change against the rig, and returns the rig's own.
template <typename Store>
double against_rig(const RadarPairs& all, Member field, const std::string& reference, Store store) {
  const RadarPairs pairs = having(all, field);
  if (pairs.size() < 2) return 0;
  const double period = field == &Radar::yaw ? 2 * kPi : 0;
  const double common = common_part(pairs, field, reference, period);
  for (const RadarPair& pair : pairs) {
    const double own = difference(pair, field).value_or(Estimate{}).value - common;
    store(*pair.change) =
        around(period > 0 ? wrap_angle(own) : own, half_width_in_rig(pairs, pair, field));
  }
  return common;
}

/// What a load explains of the tilt that three or more radars share.
double shared_tilt(std::vector<double> tilts) {
  return tilts.size() > 2 ? std::clamp(median(std::move(tilts)), -kLoadTilt, kLoadTilt) : 0;
}

// Roll is compared modulo a half turn, since nominal mounts seldom say that a radar is upside down.
void compare_tilts(const RadarPair& pair) {
  pair.change->radar.roll_change = difference(pair, &Radar::roll, kPi);
  pair.change->radar.pitch_change = difference(pair, &Radar::pitch);
}

void take_off_load(const RadarPairs& pairs) {
  const auto facing = [](const RadarPair& pair) {
    return Eigen::Rotation2Dd(pair.stored->yaw.value_or(Estimate{}).value);
  };
  std::array<std::vector<double>, 2> about_axes;
  for (const RadarPair& pair : pairs) {
    const RadarCheck& radar = pair.change->radar;
    if (!radar.roll_change || !radar.pitch_change) continue;
    const Vector2 tilt =
        facing(pair) * Vector2(radar.roll_change->value, radar.pitch_change->value);
    about_axes[0].push_back(tilt.x());
    about_axes[1].push_back(tilt.y());
  }
  const Vector2 load(shared_tilt(about_axes[0]), shared_tilt(about_axes[1]));
  for (const RadarPair& pair : pairs) {
    const Vector2 own = facing(pair).inverse() * load;
    RadarCheck& radar = pair.change->radar;
    if (Quantity& roll = radar.roll_change) roll = around(roll->value - own.x(), half_width(*roll));
    if (Quantity& pitch = radar.pitch_change) {
      pitch = around(pitch->value - own.y(), half_width(*pitch));
    }
  }
}

void compare_travel_elevation(const RadarPair& pair) {
  const std::optional<double>& before = pair.stored->travel_elevation;
  const std::optional<double>& now = pair.fresh->travel_elevation;
  if (!before || !now) return;
  // A drive that is mostly in reverse has the other sign.
  pair.change->travel_elevation = around(*now - std::copysign(*before, *now), kLoadTilt);
}

void compare_positions(const RadarPair& pair) {
  RadarCheck& radar = pair.change->radar;
  radar.x_change = difference(pair, &Radar::x);
  radar.y_change = difference(pair, &Radar::y);
  radar.z_change = difference(pair, &Radar::z);
}

void compare_in_sensor_frame(const RadarPair& pair) {
  RadarCheck& radar = pair.change->radar;
  compare_positions(pair);
  compare_tilts(pair);
  radar.yaw_change = difference(pair, &Radar::yaw, 2 * kPi);
  const std::optional<Rotation>& before = pair.stored->rotation;
  const std::optional<Rotation>& now = pair.fresh->rotation;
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

void compare_positions_in_rig(const RadarPairs& pairs, const std::string& reference) {
  against_rig(
      pairs, &Radar::x, reference, [](MountChange & one) -> auto& { return one.radar.x_change; });
  against_rig(
      pairs, &Radar::y, reference, [](MountChange & one) -> auto& { return one.radar.y_change; });
  against_rig(
      pairs, &Radar::z, reference, [](MountChange & one) -> auto& { return one.radar.z_change; });
  against_rig(
      pairs, &Radar::along_travel, reference,
      [](MountChange & one) -> auto& { return one.along_travel; });
  against_rig(
      pairs, &Radar::across_travel, reference,
      [](MountChange & one) -> auto& { return one.across_travel; });
}

Basis basis_of(const Calibration& stored, const Calibration& fresh, const RadarPairs& pairs) {
  if (is_of_a_sensor(stored) || is_of_a_sensor(fresh)) {
    // One radar by itself can be compared with a drawing in no other way.
    const bool shares_frame = stored.frame == fresh.frame ||
                              (pairs.size() == 1 && (is_drawing(stored) || is_drawing(fresh)));
    return shares_frame ? Basis::sensor : Basis::rig;
  }
  // With one or two radars the median cannot single out one that moved, so the direction of travel
  // is the basis.
  const bool on_vehicle = stored.frame == Frame::vehicle && fresh.frame == Frame::vehicle;
  return on_vehicle && having(pairs, &Radar::yaw).size() <= 2 ? Basis::vehicle : Basis::rig;
}

/// The median radar's, with the median width: most of that is the frame's own error. Of two radars,
/// it is the smaller change.
Quantity shared_part(const RadarPairs& pairs, Quantity RadarCheck::*field) {
  std::vector<double> values;
  std::vector<double> widths;
  for (const RadarPair& pair : pairs) {
    const Quantity& change = pair.change->radar.*field;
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
  const RadarPairs pairs = pairs_in(stored, fresh, changes);
  const bool on_vehicle = stored.frame == Frame::vehicle && fresh.frame == Frame::vehicle;
  if (!on_vehicle && basis_of(stored, fresh, pairs) != Basis::sensor) return rig;
  for (const RadarPair& pair : pairs) compare_in_sensor_frame(pair);
  for (const auto field : {&RadarCheck::yaw_change, &RadarCheck::x_change, &RadarCheck::y_change,
                           &RadarCheck::z_change}) {
    rig.*field = shared_part(pairs, field);
  }
  return rig;
}

Changes changes_between(Calibration stored, Calibration fresh) {
  Changes changes;
  for (const Radar& radar : stored.radars) changes.radars.push_back({{radar.name}});
  const RadarPairs pairs = pairs_in(stored, fresh, changes.radars);
  changes.basis = basis_of(stored, fresh, pairs);
  if (changes.basis == Basis::sensor) {
    for (const RadarPair& pair : pairs) compare_in_sensor_frame(pair);
    return changes;
  }
  if (is_of_a_sensor(stored)) stored = levelled(stored, fresh);
  if (is_of_a_sensor(fresh)) fresh = levelled(fresh, stored);
  stored = with_travel_coordinates(stored);
  fresh = with_travel_coordinates(fresh);

  const RadarPairs all = pairs_in(stored, fresh, changes.radars);
  const RadarPairs level = having(all, &Radar::yaw);
  double rig_turn = 0;
  if (changes.basis == Basis::rig) {
    rig_turn = against_rig(
        level, &Radar::yaw, fresh.reference,
        [](MountChange & one) -> auto& { return one.radar.yaw_change; });
  }
  for (const RadarPair& pair : level) {
    if (changes.basis == Basis::vehicle) {
      pair.change->radar.yaw_change = difference(pair, &Radar::yaw, 2 * kPi);
      if (level.size() == 1) compare_positions(pair);
    }
    compare_tilts(pair);
  }
  // Once the others show that the drive was level, a radar too far off for a yaw counts too.
  for (const RadarPair& pair : level.size() < 2 ? level : all) compare_travel_elevation(pair);
  take_off_load(level);

  // Two vehicle frames are nearly parallel, so an x without its y is kept through the rotation.
  const bool same_axes = stored.frame == Frame::vehicle && fresh.frame == Frame::vehicle;
  for (Radar& radar : fresh.radars) turn_position(radar, -rig_turn, same_axes);
  compare_positions_in_rig(level, fresh.reference);
  return changes;
}

}  // namespace radarcal
