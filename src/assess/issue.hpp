// What the stages have to say, as values. explain/ words them.
#pragma once

#include <cstddef>
#include <optional>
#include <variant>
#include <vector>

#include "cues/scan_issue.hpp"
#include "sync/aid_conventions.hpp"
#include "sync/sensor.hpp"

namespace radarcal {

enum class FitCode {
  // About `radar`.
  mirrored_by_targets,
  half_are_mirrored,
  mirrored_by_velocities,  ///< against `other`
  faster_by_a_unit,        ///< than `other`, or than the rest
  inconsistent,            ///< with `other`, or with the rest
  mount_changed,           ///< `amount`: s into `drive`; `other` is set if that may be the one
  clock_apart,             ///< `amount`: s, in `drive`
  clock_uneven,            ///< in `drive`
  opposite_to_nominal,
  mirrored_against_aid,      ///< `other` is a radar that moves with it as it is
  not_rigid,                 ///< its detections and its Doppler put it in different places
  hinged,                    ///< `amount`: s by which it turns later than `other`
  mirrored_against_nominal,  ///< as all radars are
  upside_down,               ///< against `aid`, or against the other radars
  way_up_unknown,
  no_overlap,
  no_nominal_mount,
  far_from_nominal,
  // About a gyro, the wheels, a trajectory or an IMU.
  gyro_too_large,
  gyro_sign,
  gyro_gain,  ///< `amount`: gyro over radars
  gyro_unrelated,
  gyro_contradicted,
  wheels_contradicted,
  aid_too_short,    ///< it has too little time in common with the radars
  aid_unrelated,    ///< no radar moves with it
  aid_gives_turns,  ///< but nothing else
  force_not_in_si,  ///< `amount`: the size of gravity that the accelerometer reads
  gravity_removed,
  rate_in_degrees,
  aid_too_sparse,
  imu_has_gaps,  ///< `amount`: s, the longest
  imu_vibrates,
  poses_travel_sideways,  ///< or their heading is a quarter turn off
  north_unstated,         ///< `amount`: rad between the grid's and the true one
  heading_is_course,      ///< `amount`: m from the axle to the antenna
  poses_jump,             ///< `amount`: how often
  targets_too_few,
  targets_contradicted,
  baseline_disagrees,  ///< `amount`: m that the drive gives
  baseline_side_open,
  // About the drive.
  standstill,
  too_short,
  no_turns,
  one_circle,
  turning_unseen,
  never_straight,
  radars_in_line,
  weak_excitation,
  height_open,
  needs_aid,  ///< the platform moves in space
  no_vehicle_in_space,
  moves_sideways,
  axle_wanders,  ///< `amount`: m over which it does
  front_unknown,
  ambiguous,
  needs_scale,
  needs_centre_line,
  solver_failed,
  solver_unfinished,
};

struct FitIssue {
  FitCode code = FitCode::weak_excitation;
  std::optional<std::size_t> radar = {};
  std::optional<std::size_t> other = {};
  double amount = 0;
  std::size_t drive = 0;
  std::optional<Sensor> aid = {};  ///< that it concerns, or that a radar was held against
  std::vector<const AidConvention*> conventions = {};  ///< under which that aid fits
};

using Issue = std::variant<ScanIssue, FitIssue>;

inline bool is(const Issue& issue, FitCode code) {
  const FitIssue* fit = std::get_if<FitIssue>(&issue);
  return fit != nullptr && fit->code == code;
}

/// What an answer rests on.
struct Assumption {
  enum class Kind {
    rigid_and_planar,
    nominal_decides,
    least_turning_is_true,
    usual_direction_is_ahead,
    yaw_rate_is_right,
    doppler_is_measured,
    signs_unchecked,
    mirrors_unchecked,
    not_all_mirrored,
    nominal_sides,
    radars_look_outward,
    nominal_centre_line,
    axle_does_not_slip,
    stored_positions,
    rigid_with_aids,
    upright,
    level_without_elevation,
    doppler_gives_metres,
    reference_is_level,
  };
  Kind kind = Kind::rigid_and_planar;
  std::vector<std::size_t> radars = {};
};

/// Why an alternative was not chosen.
struct Rejection {
  enum class Kind { tied, reads_straight_as_turn, further_from_nominal, more_turning };
  Kind kind = Kind::tied;
  double amount = 0;
};

struct Notes {
  std::vector<Issue> faults = {};  ///< each keeps the result from being ok
  std::vector<Issue> remarks = {};
  std::vector<Assumption> assumptions = {};

  Notes& operator+=(const Notes& more) {
    faults.insert(faults.end(), more.faults.begin(), more.faults.end());
    remarks.insert(remarks.end(), more.remarks.begin(), more.remarks.end());
    assumptions.insert(assumptions.end(), more.assumptions.begin(), more.assumptions.end());
    return *this;
  }
};

}  // namespace radarcal
