// What a calibration against a trajectory or an IMU has to say.
#include "explain/explain.hpp"
#include "support/text.hpp"

namespace radarcal {
namespace {

std::string name_of(Sensor aid) { return aid == kImu ? "the IMU" : "the trajectory"; }

Finding radar_against_aid(const SpaceIssue& issue, const Track& track) {
  const std::string& name = track.name;
  switch (issue.code) {
    case SpaceCode::radar_mirrored: {
      const std::vector<Cure> cure = {other_azimuth_sign(track)};
      return {"azimuth_mirrored", name,
              name + " moves with " + name_of(issue.aid) + " only when it is mirrored. Pass " +
                  flags_of(cure) + ", or if its Doppler is positive for approaching targets, " +
                  flags_of({other_doppler_sign(track)}) + ".",
              cure};
    }
    case SpaceCode::radar_upside_down:
      return {"upside_down", name,
              name + " sees every turn the other way round from " + name_of(issue.aid) +
                  ", so it is upside down against " +
                  (issue.aid == kImu ? "gravity" : "that sensor") +
                  ", and its rotation says so. If it is not, its azimuth is mirrored: pass " +
                  flags_of({other_azimuth_sign(track)}) + "."};
    case SpaceCode::upright:
      return {"", name,
              name + " is upright and its azimuth is not mirrored" +
                  (issue.aid == kImu
                       ? ""
                       : ", and the trajectory's z points up (for a camera, its y down)") +
                  ". Rolled over, on the other side of the axle, it fits as well; only targets "
                  "that can be followed through a turn tell which."};
    default:
      return {"inconsistent", name,
              name + " does not move with " + name_of(issue.aid) +
                  ", though other radars do. Check that it is from the same "
                  "drive, that its mount is rigid, and its unit of speed."};
  }
}

}  // namespace

Words words_for(const SpaceIssue& issue, const Context& context, const Calibration& calibration) {
  if (issue.radar) return {radar_against_aid(issue, *context.tracks[*issue.radar])};
  const std::string aid =
      name_of(issue.aid) +
      (calibration.drives.size() > 1 ? " of drive " + std::to_string(issue.drive + 1) : "");
  const std::string unused = issue.aid == kImu ? "imu_unused" : "poses_unused";
  const auto in_unit = [&](const std::string& cause, const std::string& value) {
    const std::vector<Cure> cure = {{"unit", "imu", value}};
    return Words{
        {unused, "", cause + ", so " + aid + " was not used. Pass " + flags_of(cure) + ".", cure}};
  };
  switch (issue.code) {
    case SpaceCode::aid_too_short:
      return {{unused, "",
               "The radars and " + aid +
                   " have less than about five seconds of motion in common. Check that it is from "
                   "this drive, and the unit of its stamps."}};
    case SpaceCode::force_not_in_si:
      if (issue.amount > 0.8 && issue.amount < 1.2)
        return in_unit("The accelerometer reads gravity as 1", "ax=g");
      return {{unused, "",
               "The accelerometer reads gravity as " + decimal(issue.amount, 1) + " m/s², so " +
                   aid + " was not used. Give its raw readings in m/s², with gravity left in."}};
    case SpaceCode::rate_in_degrees:
      return in_unit("The gyro's rates are impossibly large in rad/s", "wx=deg/s");
    case SpaceCode::poses_jump:
      return {{"poses_jump", "",
               "There " +
                   (issue.amount > 1 ? "are " + decimal(issue.amount, 0) + " jumps" : "is a jump") +
                   " in " + aid +
                   ", as at a loop closure. Only the motion between jumps was used."}};
    case SpaceCode::height_open:
      return {{"height_open", "",
               "The platform turns about one axis, which leaves each radar's position along that "
               "axis open. Tape the heights, or record on ramps or hills."}};
    case SpaceCode::needs_aid:
      return {{"moves_in_space", "",
               "The platform does not keep to a plane, and radars alone do not show how it turns "
               "in space."},
              "Motion in space: give an IMU (--imu, with --frame imu) or any sensor's trajectory "
              "(--poses, with --frame poses)."};
    case SpaceCode::no_vehicle_in_space: {
      const std::vector<Cure> cure = {{"frame", "", issue.aid == kImu ? "imu" : "poses"}};
      return {{"moves_in_space", "",
               "The platform does not keep to a plane, so it has no vehicle's frame. Use " +
                   flags_of(cure) + ".",
               cure}};
    }
    case SpaceCode::rigid_with_aid:
      return {
          {"", "",
           "The radars and " +
               std::string(issue.aid == kImu ? "the IMU" : "the trajectory's sensor") +
               " are fixed to one rigid platform, and most of what the radars see stands still."}};
    case SpaceCode::level_without_elevation:
      return {{"", "",
               "A radar without elevation is about level with the ground, or was levelled. The "
               "drive does not show its tilt, and the intervals allow for one."}};
    case SpaceCode::doppler_gives_metres:
      return {{"", "",
               "The Doppler is in m/s: it gives the metres, and the trajectory's scale is fitted "
               "to it."}};
    case SpaceCode::reference_is_level:
      return {{"", "", "Motion in space has no level, so the frame is the reference radar's own."}};
    default:
      return {{unused, "",
               "The radars do not move with " + aid +
                   ", at any offset of its clock up to a minute, so it was not used. Check that it "
                   "is from this drive, that its sensor is fixed to the same platform, and " +
                   (issue.aid == kImu ? "that its axes are right-handed."
                                      : "that each pose takes points from the sensor into the "
                                        "world, with the quaternion's parts in the right order.")}};
  }
}

}  // namespace radarcal
