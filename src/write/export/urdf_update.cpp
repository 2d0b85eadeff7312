#include "write/export/urdf_update.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "read/input/text.hpp"
#include "support/angles.hpp"
#include "write/export/urdf_text.hpp"

namespace radarcal::io {
namespace {

/// The cosine of 45 degrees. Steeper than that, a joint's x, y and yaw are not the road's.
constexpr double kNearlyLevel = 0.7;

[[noreturn]] void refuse(const std::string& fault) { throw InputError("the URDF: " + fault); }

double heading_of(const Transform& pose, const Vector3& boresight) {
  const Vector3 direction = rotate(pose, boresight);
  return std::atan2(direction[1], direction[0]);
}

/// Moves a joint within its parent's x-y plane until, seen from above, it is at the radar's place.
void shift(const Transform& result_from_parent, const Placement& radar, Joint& joint) {
  const Vector3 now = (result_from_parent * from_rpy(joint.xyz, {})).translation;
  const double dx = radar.x.value_or(now[0]) - now[0];
  const double dy = radar.y.value_or(now[1]) - now[1];
  const auto& r = result_from_parent.rotation;
  const double determinant = r[0][0] * r[1][1] - r[0][1] * r[1][0];
  joint.xyz[0] += (r[1][1] * dx - r[0][1] * dy) / determinant;
  joint.xyz[1] += (r[0][0] * dy - r[1][0] * dx) / determinant;
}

/// Turns a joint about its parent's z axis until, seen from above, the boresight has `heading`.
void turn(const Transform& result_from_parent, const Placement& radar, double heading,
          Joint& joint) {
  // The boresight must have no part along `across`: a cos(turn) + b sin(turn) + c = 0.
  const Vector3 across =
      rotate(inverse(result_from_parent), {-std::sin(heading), std::cos(heading), 0});
  const Vector3 boresight = rotate(from_rpy({}, joint.rpy), radar.boresight);
  const double a = across[0] * boresight[0] + across[1] * boresight[1];
  const double b = across[1] * boresight[0] - across[0] * boresight[1];
  const double c = across[2] * boresight[2];
  const double spread = std::acos(-c / std::hypot(a, b));
  const bool looks_out = std::hypot(boresight[0], boresight[1]) > 0.1;
  for (const double side : {1.0, -1.0}) {
    RollPitchYaw turned = joint.rpy;
    // The nearest equivalent keeps the user's habit: 270 degrees stay near 270.
    turned.yaw += wrap_angle(std::atan2(b, a) + side * spread);
    const double reached = heading_of(result_from_parent * from_rpy({}, turned), radar.boresight);
    if (looks_out && std::abs(wrap_angle(reached - heading)) < 1e-6) {
      joint.rpy = turned;
      return;
    }
  }
  refuse(
      fmt::format("in link '{}' the boresight of radar '{}' points up or down; name the link in "
                  "which its driver reports with --link NAME=LINK",
                  printable(joint.child), printable(radar.name)));
}

class Robot {
 public:
  Robot(std::vector<Joint> joints, const std::string& vehicle_link) : joints_(std::move(joints)) {
    for (std::size_t i = 0; i < joints_.size(); ++i) {
      joint_above_[joints_[i].child] = i;
      links_.insert({joints_[i].parent, joints_[i].child});
    }
    vehicle_ = vehicle_link.empty() ? fixed_transforms(joints_).vehicle_frame()
                                    : plain_frame_name(vehicle_link);
    if (vehicle_.empty()) refuse("it has no fixed joints, so none that carries a radar");
    if (!links_.contains(vehicle_)) {
      refuse(fmt::format("--parent {} is none of its links, which are {}", printable(vehicle_),
                         link_names()));
    }
  }

  const std::vector<Joint>& joints() const { return joints_; }

  std::string link_of(const Placement& radar) const {
    if (links_.contains(radar.frame)) return radar.frame;
    const std::string name = plain_frame_name(radar.name);
    for (const std::string& link : {name, name + "_link"}) {
      if (!radar.frame_chosen && links_.contains(link)) return link;
    }
    refuse(fmt::format("it has no link '{1}' for radar '{0}'; pass --link {0}=LINK with one of {2}",
                       printable(radar.name), printable(radar.frame), link_names()));
  }

  /// `link`, its parent, and so on up to the root.
  std::vector<std::string> lineage(const std::string& link) const {
    std::vector<std::string> links{link};
    while (joint_above_.contains(links.back())) {
      if (links.size() > joints_.size()) {
        refuse(fmt::format("the joints above '{}' form a loop; remove one", printable(link)));
      }
      links.push_back(joints_[joint_above_.at(links.back())].parent);
    }
    return links;
  }

  /// Makes the result's frame the levelled frame of the reference radar, where the URDF has it.
  void anchor_at(const Placement& reference) {
    const std::string link = link_of(reference);
    if (link == vehicle_) {
      result_from_vehicle_ = reference.level_from_driver;
      return;
    }
    const Transform pose = vehicle_from(link);
    result_from_vehicle_ =
        inverse(from_rpy(pose.translation, {0, 0, heading_of(pose, reference.boresight)}));
  }

  void place(const Placement& radar, const std::string& link) {
    const std::vector<std::string> above_vehicle = lineage(vehicle_);
    if (std::find(above_vehicle.begin(), above_vehicle.end(), link) != above_vehicle.end()) {
      if (radar.is_origin) return;
      refuse(
          fmt::format("link '{1}' of radar '{0}' carries the vehicle, so it cannot be moved on "
                      "it; name the radar's own link with --link {0}=LINK",
                      printable(radar.name), printable(link)));
    }
    vehicle_from(link);
    Joint& joint = joints_[joint_above_.at(link)];
    const Transform result_from_parent = result_from_vehicle_ * vehicle_from(joint.parent);
    if (radar.is_origin && is_at_origin(result_from_parent, radar, joint)) return;
    if (std::abs(result_from_parent.rotation[2][2]) < kNearlyLevel) {
      refuse(
          fmt::format("joint '{}' hangs from '{}', which is tilted so far that x, y and yaw "
                      "cannot place the radar; join it to a level link",
                      printable(joint.name), printable(joint.parent)));
    }
    if (joint.has_quaternion) {
      refuse(fmt::format("joint '{}' has quat_xyzw; write it as rpy, so that its yaw can change",
                         printable(joint.name)));
    }
    shift(result_from_parent, radar, joint);
    if (radar.yaw) turn(result_from_parent, radar, *radar.yaw, joint);
  }

 private:
  /// The reference needs placing only if it hangs from a radar that has been moved.
  static bool is_at_origin(const Transform& result_from_parent, const Placement& reference,
                           const Joint& joint) {
    const Transform pose = result_from_parent * from_rpy(joint.xyz, joint.rpy);
    return std::hypot(pose.translation[0], pose.translation[1],
                      heading_of(pose, reference.boresight)) < 1e-9;
  }

  Transform vehicle_from(const std::string& link) const {
    const std::map<std::string, Transform> poses = fixed_transforms(joints_).poses_in(vehicle_);
    const auto pose = poses.find(link);
    if (pose == poses.end()) {
      refuse(
          fmt::format("link '{}' is not joined to '{}' by fixed joints alone; name the link that "
                      "carries the radars with --parent",
                      printable(link), printable(vehicle_)));
    }
    return pose->second;
  }

  std::string link_names() const { return listed({links_.begin(), links_.end()}); }

  std::vector<Joint> joints_;
  std::map<std::string, std::size_t> joint_above_;  ///< by link
  std::set<std::string> links_;
  std::string vehicle_;
  Transform result_from_vehicle_;
};

}  // namespace

std::string update_urdf(const std::string& urdf, const std::vector<Placement>& placements,
                        const std::string& vehicle_link) {
  const std::vector<Joint> before = parse_joints(urdf, "the URDF");
  Robot robot(before, vehicle_link);
  // By depth, then link: a radar that hangs from another is placed after it.
  std::map<std::pair<std::size_t, std::string>, const Placement*> order;
  for (const Placement& radar : placements) {
    if (!radar.is_origin && !radar.has_estimate()) continue;
    if (radar.is_origin) robot.anchor_at(radar);
    const std::string link = robot.link_of(radar);
    const auto [entry, is_new] = order.emplace(std::pair{robot.lineage(link).size(), link}, &radar);
    if (!is_new) {
      refuse(
          fmt::format("radars '{}' and '{}' both match link '{}'; tell them apart with --link "
                      "NAME=LINK",
                      printable(entry->second->name), printable(radar.name), printable(link)));
    }
  }
  for (const auto& [key, radar] : order) robot.place(*radar, key.second);
  return rewrite_origins(urdf, before, robot.joints());
}

}  // namespace radarcal::io
