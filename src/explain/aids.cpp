// What there is to say of a trajectory or an IMU.
#include "explain/explain.hpp"
#include "support/angles.hpp"
#include "support/text.hpp"

namespace radarcal {

Words words_on_aid(const FitIssue& issue, Sensor sensor, const Context& context,
                   const Calibration& calibration) {
  const bool is_imu = sensor == kImu;
  const std::string name = is_imu ? "the IMU" : "the trajectory";
  const std::string aid =
      name + (calibration.drives.size() > 1 ? " of drive " + std::to_string(issue.drive + 1) : "");
  const std::string unused = is_imu ? "imu_unused" : "poses_unused";
  const auto in_unit = [&](const std::string& cause, const std::string& value) {
    const std::vector<Cure> cure = {{"unit", "imu", value}};
    return Words{
        {unused, "", cause + ", so " + aid + " was not used. Pass " + flags_of(cure) + ".", cure}};
  };
  const std::string causes =
      " Check that it is from this drive, that its sensor is fixed to the same platform, and " +
      std::string(is_imu ? "that its axes are right-handed."
                         : "that each pose takes points from the sensor into the world, with the "
                           "quaternion's parts in the right order.");
  const Drive& drive = context.recording.drives[issue.drive];
  const auto convention = [&](std::string_view value) {
    const std::string& given = is_imu ? drive.imu_convention : drive.poses_convention;
    return Cure{"convention", is_imu ? "imu" : "poses",
                given + (given.empty() ? "" : ",") + std::string(value)};
  };
  std::string readings;
  for (const AidConvention* one : issue.conventions) {
    readings += (readings.empty() ? "" : "; or if ") + std::string(one->meaning) + ": then pass " +
                flags_of({convention(one->name)});
  }
  if (issue.code == FitCode::poses_travel_sideways) {
    return {{"poses_travel_sideways", "",
             "The sensor of " + aid +
                 " travels along its y axis, and was taken to be mounted so. The drive fits just "
                 "as well if " +
                 readings + "."}};
  }
  if (!readings.empty()) {
    const bool is_one = issue.conventions.size() == 1;
    return {{unused, "",
             "As it is, " + aid + " does not fit the radars, and was not used. It fits if " +
                 readings + (is_one ? "." : ". The drive cannot tell which."),
             is_one ? std::vector{convention(issue.conventions[0]->name)} : std::vector<Cure>()}};
  }
  switch (issue.code) {
    case FitCode::mirrored_against_aid: {
      const Track& track = *context.tracks[issue.radar.value_or(0)];
      const std::vector<Cure> cure = {other_azimuth_sign(track)};
      if (!issue.other) {
        return {{"azimuth_mirrored", track.name,
                 track.name + " and " + name +
                     " are mirror images of each other, and the drive cannot tell which is at "
                     "fault. If the radar's azimuth grows to the right, pass " +
                     flags_of(cure) + ". If " +
                     (is_imu ? "the accelerometer is negated, and so points down at rest, pass " +
                                   flags_of({convention("accelerometer-negated")})
                             : "the trajectory's axes are left-handed, pass " +
                                   flags_of({convention("left-handed")})) +
                     "."}};
      }
      return {{"azimuth_mirrored", track.name,
               track.name + " moves with " + name + " only when it is mirrored. Pass " +
                   flags_of(cure) + ", or if its Doppler is positive for approaching objects, " +
                   flags_of({other_doppler_sign(track)}) + ".",
               cure}};
    }
    case FitCode::aid_too_sparse:
      return {{unused, "", "The samples of " + aid + " are too few or too far apart to be used."}};
    case FitCode::imu_has_gaps:
      return {{unused, "",
               "The samples of " + aid + " have gaps, of up to " + decimal(issue.amount, 2) +
                   " s. Dead reckoning needs about five seconds without one of 0.15 s, so only its "
                   "yaw rate can be used. Record it without losing packets."}};
    case FitCode::north_unstated:
      return {{"north_unstated", "",
               "The positions of " + aid + " look like UTM, where true north is up to " +
                   decimal(degrees(issue.amount), 2) +
                   "° from the grid's. The yaws' intervals allow for that convergence until you "
                   "say which the heading counts from: " +
                   flags_of({convention("grid-north")}) + ", " +
                   flags_of({convention("true-north")}) + ", or south of the equator " +
                   flags_of({convention("true-north-southern")}) + "."}};
    case FitCode::heading_is_course:
      return {{"heading_is_course", "",
               "The heading of " + aid + " is only the direction of travel of a point about " +
                   decimal(std::abs(issue.amount), 1) +
                   (issue.amount > 0 ? " m ahead of" : " m behind") +
                   " the axle that does not steer, as from a GNSS receiver with one antenna. Such "
                   "poses move like the axle, so they cannot place that point. Use --frame vehicle "
                   "for positions from the axle, or record a measured heading."}};
    case FitCode::imu_vibrates:
      return {{"imu_vibrates", "",
               "The IMU vibrates so much that its accelerometer says little about the motion, and "
               "its gyro alone does not determine the mounts."},
              "Damp the IMU's mount or turn on its low-pass filter, and record every sample. Or "
              "calibrate against a trajectory with --poses."};
    case FitCode::aid_too_short:
      return {{unused, "",
               "The radars and " + aid +
                   " have less than about five seconds of motion in common. Check that it is from "
                   "this drive, and the unit of its stamps."}};
    case FitCode::force_not_in_si:
      if (issue.amount > 0.8 && issue.amount < 1.2)
        return in_unit("The accelerometer reads gravity as 1", "ax=g");

      return {{unused, "",
               "The accelerometer reads gravity as " + decimal(issue.amount, 1) + " m/s², so " +
                   aid + " was not used. Give its raw readings in m/s², with gravity left in."}};
    case FitCode::gravity_removed:
      return {{unused, "",
               "Gravity has been removed from the accelerometer's readings, so " + aid +
                   " was not used. Give its raw readings, with gravity left in."}};
    case FitCode::rate_in_degrees:
      return in_unit("The gyro's rates are impossibly large in rad/s", "wx=deg/s");
    case FitCode::poses_jump:
      return {{"poses_jump", "",
               "There " +
                   (issue.amount > 1 ? "are " + decimal(issue.amount, 0) + " jumps" : "is a jump") +
                   " in " + aid +
                   ", as at a loop closure. Only the motion between jumps was used."}};
    case FitCode::no_vehicle_in_space: {
      const std::vector<Cure> cure = {{"frame", "", is_imu ? "imu" : "poses"}};
      return {{"moves_in_space", "",
               "The platform does not keep to a plane, so it has no vehicle's frame. Use " +
                   flags_of(cure) + ".",
               cure}};
    }
    case FitCode::aid_gives_turns:
      return {{unused, "",
               "The radars turn with " + aid +
                   " but do not travel with it, so only its yaw rate was used." + causes}};
    default:
      return {{unused, "",
               "The radars do not move with " + aid +
                   ", at any offset of its clock up to a minute, so it was not used." + causes}};
  }
}

}  // namespace radarcal
