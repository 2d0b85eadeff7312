#include "sync/aid_conventions.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

#include "support/angles.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

template <typename Change>
void change_poses(Drive& drive, const Change& change) {
  for (Pose& pose : drive.poses) {
    Matrix3 rotation = rotation_from_rpy({pose.roll, pose.pitch, pose.yaw});
    Vector3 position(pose.x, pose.y, pose.z);
    change(rotation, position);
    // Adding zero turns a negative zero into zero.
    const Vector3 angles = rpy_of(rotation).array() + 0.0;
    pose = {pose.time,    position.x(), position.y(), angles.z(),
            position.z(), angles.x(),   angles.y()};
  }
}

void change_imu(Drive& drive, const Vector3& of_gyro, const Vector3& of_accelerometer) {
  for (ImuSample& one : drive.imu) {
    one.wx *= of_gyro.x();
    one.wy *= of_gyro.y();
    one.wz *= of_gyro.z();
    one.ax *= of_accelerometer.x();
    one.ay *= of_accelerometer.y();
    one.az *= of_accelerometer.z();
  }
}

void invert(Matrix3& rotation, Vector3& position) {
  rotation.transposeInPlace();
  position = -rotation * position;
}

void conjugate(Matrix3& rotation, Vector3& /*position*/) { rotation.transposeInPlace(); }

void take_w_first(Matrix3& rotation, Vector3& /*position*/) {
  const Eigen::Quaterniond read(rotation);
  rotation = Eigen::Quaterniond(read.x(), read.y(), read.z(), read.w()).toRotationMatrix();
}

void swap_ned_and_enu(Matrix3& rotation, Vector3& /*position*/) {
  rotation = Matrix3{{0, 1, 0}, {1, 0, 0}, {0, 0, -1}} * rotation;
}

void mirror(Matrix3& rotation, Vector3& position) {
  const Vector3 signs(1, -1, 1);
  rotation = signs.asDiagonal() * rotation * signs.asDiagonal();
  position = signs.cwiseProduct(position);
}

void turn_headings(Drive& drive, double angle) {
  for (Pose& pose : drive.poses) pose.yaw = wrap_angle(pose.yaw + angle);
}

constexpr double kEarthRadius = 6.371e6;  // m
constexpr double kFalseEasting = 5e5;     // m
constexpr double kFalseNorthing = 1e7;    // m, south of the equator

double latitude_of(const Pose& pose, bool south) {
  return (pose.y - (south ? kFalseNorthing : 0)) / kEarthRadius;
}

// The transverse Mercator's meridian convergence on a sphere, to first order: within 0.02 degrees.
double convergence_at(const Pose& pose, bool south) {
  return (pose.x - kFalseEasting) / kEarthRadius * std::tan(latitude_of(pose, south));
}

void count_from_grid_north(Drive& drive, bool south) {
  for (Pose& pose : drive.poses) pose.yaw = wrap_angle(pose.yaw + convergence_at(pose, south));
}

constexpr std::array<AidConvention, 14> kAidConventions = {{
    {kPoses, "inverted", "each pose takes points from the world into the sensor",
     [](Drive& drive) { change_poses(drive, invert); }},
    {kPoses, "conjugate", "each rotation, but not its position, is the inverse",
     [](Drive& drive) { change_poses(drive, conjugate); }},
    {kPoses, "wxyz", "each quaternion has its w first",
     [](Drive& drive) { change_poses(drive, take_w_first); }},
    {kPoses, "heading-from-north", "the heading counts from north and the positions' x is east",
     [](Drive& drive) { turn_headings(drive, kPi / 2); }},
    {kPoses, "heading-from-east", "the heading counts from east and the positions' x is north",
     [](Drive& drive) { turn_headings(drive, -kPi / 2); }},
    {kPoses, "ned-and-enu",
     "of attitude and position, one is in north, east and down and the other in east, north and up",
     [](Drive& drive) { change_poses(drive, swap_ned_and_enu); }},
    {kPoses, "left-handed", "its axes are left-handed, with y to the right",
     [](Drive& drive) { change_poses(drive, mirror); }},
    {kPoses, "grid-north", "the heading counts in the grid's axes", [](Drive& /*drive*/) {}, false},
    {kPoses, "true-north", "the heading counts in true directions, north of the equator",
     [](Drive& drive) { count_from_grid_north(drive, false); }, false},
    {kPoses, "true-north-southern", "the heading counts in true directions, south of the equator",
     [](Drive& drive) { count_from_grid_north(drive, true); }, false},
    {kImu, "accelerometer-negated", "the accelerometer points down at rest",
     [](Drive& drive) { change_imu(drive, Vector3::Ones(), -Vector3::Ones()); }},
    {kImu, "left-handed", "its axes are left-handed, with y to the right",
     [](Drive& drive) {
       change_imu(drive, {1, -1, 1}, {1, -1, 1});
     }},
    {kImu, "halved", "every reading is half the true one",
     [](Drive& drive) {
       change_imu(drive, {2, 2, 2}, {2, 2, 2});
     }},
    {kImu, "accelerometer-halved", "the accelerometer reads half the true force",
     [](Drive& drive) {
       change_imu(drive, Vector3::Ones(), {2, 2, 2});
     }},
}};

[[noreturn]] void refuse_convention(Sensor aid, const std::string& name) {
  std::string known;
  for (const AidConvention& one : kAidConventions) {
    if (one.aid == aid) (known += known.empty() ? "" : ", ") += one.name;
  }
  throw InputError("--convention: '" + name + "' is none of " +
                   (aid == kImu ? "an IMU's: " : "those of poses: ") + known);
}

}  // namespace

std::span<const AidConvention> aid_conventions() { return kAidConventions; }

void undo_conventions(Drive& drive, Sensor aid, const std::string& names) {
  std::istringstream list(names);
  for (std::string name; std::getline(list, name, ',');) {
    const auto* const found = std::ranges::find_if(
        kAidConventions, [&](const auto& one) { return one.aid == aid && one.name == name; });
    if (found == kAidConventions.end()) refuse_convention(aid, name);
    found->undo(drive);
  }
  (aid == kImu ? drive.imu_convention : drive.poses_convention) = names;
}

double unstated_convergence(const Drive& drive) {
  constexpr double kHalfZone = 3.4e5;  // m, at the equator
  // Beyond these latitudes there are hardly any roads.
  constexpr double kNorthernmost = radians(72);
  constexpr double kSouthernmost = radians(-56);
  if (drive.poses.empty()) return 0;
  for (const char* stated : {"grid-north", "true-north"}) {
    if (drive.poses_convention.find(stated) != std::string::npos) return 0;
  }
  const Pose& pose = drive.poses.front();
  if (!(std::abs(pose.x - kFalseEasting) < kHalfZone && pose.y > 0 && pose.y < kFalseNorthing))
    return 0;
  double largest = 0;
  for (const bool south : {false, true}) {
    const double latitude = latitude_of(pose, south);
    if (latitude > kSouthernmost && latitude < kNorthernmost)
      largest = std::max(largest, std::abs(convergence_at(pose, south)));
  }
  return largest;
}

}  // namespace radarcal
