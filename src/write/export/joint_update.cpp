#include "write/export/joint_update.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "read/input/text.hpp"
#include "support/angles.hpp"
#include "write/export/covariance.hpp"
#include "write/export/origin.hpp"
#include "write/export/warnings.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

/// The cosine of 45 degrees. Steeper than that, a joint's yaw is not the road's.
constexpr double kNearlyLevel = 0.7;

Vector3 boresight_of(const Placement& radar) { return radar.boresight_from_driver.row(0); }

double heading_of(const Vector3& direction) { return std::atan2(direction.y(), direction.x()); }

/// An undetermined height is chosen so that the joint keeps its most nearly vertical coordinate.
void shift(const Transform& parent_from_result, const Placement& radar, const Vector3& target,
           Joint& joint) {
  Vector3 xyz = parent_from_result * target;
  if (!radar.estimated()[radar.height]) {
    const Vector3 up = parent_from_result.linear() * radar.height_direction;
    Index kept = 0;
    up.cwiseAbs().maxCoeff(&kept);
    xyz += up * (joint.xyz[kept] - xyz[kept]) / up[kept];
  }
  joint.xyz = xyz;
}

/// Of all Euler angles of the rotation, those nearest to the user's: 270 degrees stay near 270.
Vector3 angles_near(const Vector3& given, const Matrix3& rotation) {
  const Vector3 usual = rpy_of(rotation);
  const Vector3 first = (usual - given).unaryExpr(&wrap_angle);
  const Vector3 other(usual.x() + kPi, kPi - usual.y(), usual.z() + kPi);
  const Vector3 second = (other - given).unaryExpr(&wrap_angle);
  return given + (first.norm() <= second.norm() ? first : second);
}

/// Turns a joint about its parent's z axis until, seen from above, the boresight has `heading`.
/// False if it points up or down.
bool turn_to(double heading, const Matrix3& level_from_parent, const Placement& radar,
             Joint& joint) {
  // The boresight must have no part along `across`: a cos(turn) + b sin(turn) + c = 0.
  const Vector3 across =
      level_from_parent.transpose() * Vector3(-std::sin(heading), std::cos(heading), 0);
  const Vector3 boresight = rotation_from_rpy(joint.rpy) * boresight_of(radar);
  const double a = across.head<2>().dot(boresight.head<2>());
  const double b = boresight.cross(across).z();
  const double spread = std::acos(-across.z() * boresight.z() / std::hypot(a, b));
  for (const double side : {1.0, -1.0}) {
    const Vector3 turned = joint.rpy + Vector3(0, 0, wrap_angle(std::atan2(b, a) + side * spread));
    const Vector3 reached = level_from_parent * rotation_from_rpy(turned) * boresight_of(radar);
    if (boresight.head<2>().norm() > 0.1 &&
        std::abs(wrap_angle(heading_of(reached) - heading)) < 1e-6) {
      joint.rpy = turned;
      return true;
    }
  }
  return false;
}

/// By depth, then link: a radar that hangs from another comes after it.
using Linked = std::map<std::pair<std::size_t, std::string>, const Placement*>;

class Robot {
 public:
  Robot(const Description& description, const Layout& layout)
      : title_(description.title()), joints_(description.joints), links_(description.links()) {
    vehicle_ = layout.vehicle_link.empty() ? layout.parent : layout.vehicle_link;
    hang_roots(layout);
    for (std::size_t i = 0; i < joints_.size(); ++i) joint_above_[joints_[i].child] = i;
    if (!vehicle_.empty() && !links_.contains(vehicle_)) {
      refuse(fmt::format("'{}' is none of its links, which are {}", printable(vehicle_),
                         link_names()));
    }
    if (!vehicle_.empty()) return;
    vehicle_ = fixed_transforms(joints_).vehicle_frame();
    if (vehicle_.empty()) refuse("it has no fixed joints, so none that carries a radar");
    if (layout.frame == Frame::vehicle && !names_the_vehicle(vehicle_)) {
      refuse(fmt::format(
          "nothing tells where '{0}' is on the vehicle. Pass --nominal {1}; or, if it is the "
          "vehicle's own frame, --link vehicle={0}",
          printable(vehicle_),
          description.is_urdf ? "with mounts that place it" : "sensors_calibration.yaml"));
    }
  }

  const std::set<std::string>& links() const { return links_; }
  const std::vector<Joint>& joints() const { return joints_; }

  [[noreturn]] void refuse(const std::string& fault) const {
    throw InputError(title_ + ": " + fault);
  }

  std::string no_link(const std::string& name, const std::string& link) const {
    return fmt::format("it has no link '{1}' for '{0}'; pass --link {0}=LINK with one of {2}",
                       printable(name), printable(link), link_names());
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

  /// Puts the result's frame where the description has its radar or sensor, or else where the
  /// nominal mounts do.
  void anchor(const Layout& layout) {
    if (layout.frame == Frame::vehicle) {
      result_from_vehicle_ = transform_of(layout.anchor).inverse();
      return;
    }
    const auto reference = std::ranges::find(layout.radars, true, &Placement::is_origin);
    const std::string link =
        layout.is_of_a_sensor() ? layout.own_frame : link_of(*reference, links_);
    if (!links_.contains(link)) {
      const std::string& root = layout.root.empty() ? vehicle_ : layout.root;
      if (layout.anchor.hasNaN() ||
          !(layout.root.empty() ? layout.is_vehicle(root) : links_.contains(root))) {
        refuse(no_link(layout.is_of_a_sensor() ? name_of(layout.frame) : reference->name,
                       layout.own_frame));
      }
      result_from_vehicle_ = (vehicle_from(root) * transform_of(layout.anchor)).inverse();
    } else if (layout.is_of_a_sensor()) {
      result_from_vehicle_ = vehicle_from(link).inverse();
    } else if (link == vehicle_) {
      Transform nominal = transform_of(reference->nominal);
      nominal.linear() *= reference->boresight_from_driver;
      result_from_vehicle_ = reference->over(nominal, Matrix3::Identity());
    } else {
      const Transform pose = vehicle_from(link);
      const double heading = heading_of(pose.linear() * boresight_of(*reference));
      result_from_vehicle_ = from_rpy(pose.translation(), {0, 0, heading}).inverse();
    }
  }

  /// The link's pose in the result's frame.
  Transform pose_of(const std::string& link) const {
    return result_from_vehicle_ * vehicle_from(link);
  }

  /// A camera or a lidar often has two links in one place, with different axes. Refuses if the
  /// radars fit the one that was not named.
  void refuse_wrong_sensor_axes(const Layout& layout, const Linked& radars) const {
    constexpr double kSamePlace = 0.1;  // m
    constexpr double kFits = radians(10);
    if (!layout.is_of_a_sensor() || !links_.contains(layout.own_frame)) return;
    const auto worst_turn = [&](const Transform& sensor) {
      double worst = 0;
      for (const auto& [key, radar] : radars) {
        const Transform old = sensor.inverse() * pose_of(key.second);
        worst = std::max(worst, turn_between(old, radar->over(old, Matrix3::Identity())));
      }
      return worst;
    };
    const double turn = worst_turn(Transform::Identity());
    for (const auto& [link, pose] : fixed_transforms(joints_).poses_in(layout.own_frame)) {
      const auto is_its_radar = [&, &name = link](const auto& one) {
        return one.first.second == name;
      };
      if (turn < 3 * kFits || pose.translation().norm() > kSamePlace ||
          std::ranges::any_of(radars, is_its_radar) || worst_turn(pose) > kFits) {
        continue;
      }
      refuse(fmt::format(
          "from '{0}' this would turn a radar by {1:.0f} degrees, and from '{2}' by {3:.1f}. Pass "
          "--link {4}={2}; or, if '{0}' is right, give the radars their rough angles in the file",
          printable(layout.own_frame), degrees(turn), printable(link), degrees(worst_turn(pose)),
          name_of(layout.frame)));
    }
  }

  void place(Placement radar, const std::string& link, std::vector<std::string>& warnings) {
    if (std::ranges::count(lineage(vehicle_), link) > 0) {
      if (radar.is_origin) return;
      refuse(
          fmt::format("link '{1}' of radar '{0}' carries the vehicle, so it cannot be moved on "
                      "it; name the radar's own link with --link {0}=LINK",
                      printable(radar.name), printable(link)));
    }
    const Transform old = pose_of(link);
    radar = radar.fitted ? combined(radar, old, PoseFlags::Constant(true))
                         : without_leaked_height(radar, old, result_from_vehicle_.linear().col(kZ));
    const Transform target = radar.over(old, result_from_vehicle_.linear().transpose());
    if ((target.matrix() - old.matrix()).norm() < 1e-9) return;
    warn_of_changes(radar, old, target, PoseFlags::Constant(true), title_, warnings);
    Joint& joint = joints_[joint_above_.at(link)];
    if (joint.has_quaternion) {
      refuse(fmt::format("joint '{}' has quat_xyzw; write it as rpy, so that its yaw can change",
                         printable(joint.name)));
    }
    const Transform result_from_parent = pose_of(joint.parent);
    shift(result_from_parent.inverse(), radar, target.translation(), joint);
    if (radar.has_tilt()) {
      joint.rpy = angles_near(joint.rpy, result_from_parent.linear().transpose() * target.linear());
    } else if (radar.estimated()[kYaw]) {
      turn(radar, result_from_parent.linear(), target.linear(), joint);
    }
  }

 private:
  /// Joins the description's roots to the vehicle, where the nominal mounts place them.
  void hang_roots(const Layout& layout) {
    if (!layout.root.empty()) return;
    const TransformTree tree = fixed_transforms(joints_);
    const std::string base = layout.is_vehicle(tree.vehicle_frame()) ? tree.vehicle_frame()
                             : layout.vehicle_link.empty()           ? "base_link"
                                                                     : layout.vehicle_link;
    for (const std::string& link : std::set(links_)) {
      const Mount* mount = find_mount(layout.nominal, link);
      if (mount == nullptr || numbers_of(*mount).hasNaN() ||
          std::ranges::count(joints_, link, &Joint::child) > 0 ||
          tree.poses_in(link).contains(base)) {
        continue;
      }
      const Vector6 numbers = numbers_of(*mount);
      joints_.push_back({link, base, link, true, numbers.head<3>(), numbers.tail<3>()});
      links_.insert(base);
      if (vehicle_ == link) vehicle_ = base;
    }
  }

  /// Changes the joint's yaw alone. `parent` and `target` are rotations into the result's frame.
  void turn(const Placement& radar, const Matrix3& parent, const Matrix3& target,
            Joint& joint) const {
    Matrix3 level = Matrix3::Identity();
    if (radar.rotation) level = result_from_vehicle_.linear().transpose();
    if (std::abs((level * parent)(2, 2)) < kNearlyLevel) {
      refuse(
          fmt::format("joint '{}' hangs from '{}', which is tilted so far that a yaw cannot "
                      "turn the radar; join it to a level link",
                      printable(joint.name), printable(joint.parent)));
    }
    if (!turn_to(heading_of(level * target * boresight_of(radar)), level * parent, radar, joint)) {
      refuse(
          fmt::format("in link '{}' the boresight of radar '{}' points up or down; name the "
                      "link in which its driver reports with --link NAME=LINK",
                      printable(joint.child), printable(radar.name)));
    }
  }

  Transform vehicle_from(const std::string& link) const {
    const std::map<std::string, Transform> poses = fixed_transforms(joints_).poses_in(vehicle_);
    const auto pose = poses.find(link);
    if (pose == poses.end()) {
      refuse(fmt::format(
          "link '{}' is not joined to '{}' by fixed joints alone; name the link "
          "that carries the radars with --parent, or pass --nominal with mounts that join "
          "the two",
          printable(link), printable(vehicle_)));
    }
    return pose->second;
  }

  std::string link_names() const { return listed({links_.begin(), links_.end()}); }

  std::string title_;
  std::vector<Joint> joints_;
  std::set<std::string> links_;
  std::string vehicle_;
  std::map<std::string, std::size_t> joint_above_;  ///< by link
  Transform result_from_vehicle_ = Transform::Identity();
};

}  // namespace

std::string link_of(const Placement& radar, const std::set<std::string>& links) {
  if (links.contains(radar.frame)) return radar.frame;
  // The last two endings are Autoware's habits.
  for (const char* ending : {"", "_link", "_base_link", "/radar_link"}) {
    std::string link = plain_frame_name(radar.name) + ending;
    if (!radar.frame_chosen && links.contains(link)) return link;
  }
  return {};
}

std::vector<Joint> updated_joints(const Description& description, const Layout& layout,
                                  std::vector<std::string>& warnings) {
  Robot robot(description, layout);
  robot.anchor(layout);
  Linked order;
  std::vector<std::string> absent;
  for (const Placement& radar : layout.radars) {
    if (!radar.is_origin && !radar.has_estimate()) continue;
    const std::string link = link_of(radar, robot.links());
    if (link.empty()) {
      absent.push_back(robot.no_link(radar.name, radar.frame));
      if (description.is_urdf || radar.frame_chosen) robot.refuse(absent.back());
      continue;
    }
    if (layout.is_of_a_sensor() && std::ranges::count(robot.lineage(layout.own_frame), link) > 0) {
      robot.refuse(
          fmt::format("'{}' hangs from radar '{}', and would move with it; join it to the "
                      "vehicle instead",
                      printable(layout.own_frame), printable(radar.name)));
    }
    const auto [entry, is_new] = order.emplace(std::pair{robot.lineage(link).size(), link}, &radar);
    if (!is_new) {
      robot.refuse(fmt::format(
          "radars '{}' and '{}' both match link '{}'; tell them apart with --link NAME=LINK",
          printable(entry->second->name), printable(radar.name), printable(link)));
    }
  }
  if (order.empty()) robot.refuse(absent.front());
  for (const std::string& fault : absent) {
    warnings.push_back(fmt::format("A radar is left out of {}: {}.", description.title(), fault));
  }
  robot.refuse_wrong_sensor_axes(layout, order);
  std::vector<UsersPosition> positions;
  for (const auto& [key, radar] : order) {
    positions.push_back({radar, robot.pose_of(key.second).translation()});
  }
  refuse_other_origin(layout, positions, description.title(), warnings);
  for (const auto& [key, radar] : order) robot.place(*radar, key.second, warnings);
  return robot.joints();
}

}  // namespace radarcal::io
