// What an answer rests on, and why its rivals were not chosen.
#include "explain/explain.hpp"
#include "support/text.hpp"

namespace radarcal {

std::string words_for(const Assumption& assumption, const Context& context) {
  std::vector<std::string> names;
  names.reserve(assumption.radars.size());
  for (const std::size_t radar : assumption.radars) names.push_back(context.names[radar]);
  switch (assumption.kind) {
    case Assumption::Kind::nominal_decides:
      return "The nominal mounts are nearer to the true answer than to the alternative.";
    case Assumption::Kind::least_turning_is_true:
      return "Of the answers that fit, the one that needs least turning is true.";
    case Assumption::Kind::usual_direction_is_ahead:
      return "The platform does not slip sideways, and its usual direction of travel is straight "
             "ahead.";
    case Assumption::Kind::yaw_rate_is_right:
      return "The given yaw rate is positive to the left.";
    case Assumption::Kind::doppler_is_measured:
      return "The Doppler was measured, not derived from tracked velocities as in nuScenes. Only "
             "detections can show that bias, which bends axes and positions.";
    case Assumption::Kind::signs_unchecked:
      return "The Doppler sign of " + listed(names) +
             " is right. It was not checked, which needs landmarks that are seen in several scans.";
    case Assumption::Kind::mirrors_unchecked:
      return "The azimuth of " + listed(names) +
             " is not mirrored. It was not checked, which needs landmarks that are seen through a "
             "turn.";
    case Assumption::Kind::not_all_mirrored:
      return "The radars are not all mirrored alike.";
    case Assumption::Kind::nominal_sides:
      return "The nominal mounts have each radar on its true side.";
    case Assumption::Kind::radars_look_outward:
      return "The radars look outward, and their middle is ahead of the rear axle.";
    case Assumption::Kind::nominal_centre_line:
      return "y is not measured from the centre line: the radars' mean y is that of their nominal "
             "mounts, whose error is in its interval.";
    case Assumption::Kind::axle_does_not_slip:
      return "The vehicle does not crab at a steady angle, its rear axle slips only by a tyre slip "
             "that grows with the squared speed, and most of the distance was driven forward "
             "unless wheel speed or nominal mounts say otherwise.";
    case Assumption::Kind::stored_positions:
      return "The radars' positions are the stored ones.";
    case Assumption::Kind::rigid_with_aids:
      return "The radars are fixed to one rigid platform with the IMU or the trajectory's sensor, "
             "and most of what they see stands still.";
    case Assumption::Kind::upright:
      return "The azimuth of " + listed(names) +
             " is not mirrored, and each is upright; a trajectory's z points up (for a camera, its "
             "y down). Rolled over, on the other side of the axle, a radar fits as well; only "
             "landmarks that are seen through a turn tell which.";
    case Assumption::Kind::level_without_elevation:
      return "A radar without elevation (" + listed(names) +
             ") is about level with the ground, or was levelled. The drive does not show its tilt, "
             "and the intervals allow for one.";
    case Assumption::Kind::doppler_gives_metres:
      return "The Doppler is in m/s: it gives the metres, and the trajectory's scale is fitted to "
             "it.";
    case Assumption::Kind::reference_is_level:
      return "Motion in space has no level, so the frame is the reference radar's own.";
    case Assumption::Kind::rigid_and_planar:
      break;
  }
  return "The radars are fixed to one rigid platform, with none on a trailer, that keeps to the "
         "ground. Most of what they see stands still, and their own errors are within the priors.";
}

std::string words_for(const Rejection& rejection) {
  switch (rejection.kind) {
    case Rejection::Kind::reads_straight_as_turn:
      return "It reads the usual direction of travel as a turn.";
    case Rejection::Kind::further_from_nominal:
      return "It is further from the nominal mounts.";
    case Rejection::Kind::more_turning:
      return "It needs " + decimal(rejection.amount, 1) + " times as much turning.";
    case Rejection::Kind::tied:
      break;
  }
  return "Velocities alone cannot tell these answers apart.";
}

}  // namespace radarcal
