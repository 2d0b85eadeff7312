#include "workflow/drawing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "read/input/transform_tree.hpp"
#include "read/mounts/mounts.hpp"
#include "recording/conventions.hpp"
#include "recording/mounts.hpp"
#include "support/angles.hpp"
#include "write/export/layout.hpp"
#include "write/output/names.hpp"

namespace radarcal::workflow {
namespace {

/// A root is taken to be level if a radar is within this of upright in it.
constexpr double kLevel = radians(3);

bool is_sensor_frame(std::optional<Frame> frame) {
  return frame && radarcal::is_sensor_frame(*frame);
}

/// The cosine of its tilt. An angle that is not known counts as zero.
double uprightness(const Mount& mount) {
  const auto cosine = [](double angle) { return std::isnan(angle) ? 1 : std::cos(angle); };
  return cosine(mount.roll) * cosine(mount.pitch);
}

/// From a radar's own frame, as its driver has it, to the level one at its place.
std::vector<Mount> levelled_at_root(std::vector<Mount> mounts, const RadarOptions& options) {
  const Mount first = mounts.front();
  const Vector3 angles = rpy_of(levelling_of(options) *
                                boresight_from(first.driver_axes ? options.axes : Axes::x_forward));
  const Mount root{first.frame, 0, 0, angles.z(), 0, angles.x(), angles.y(), first.driver_axes};
  mounts.insert(mounts.begin(), root);
  return io::mounts_in("", mounts);
}

/// Mounts in a radar's own frame do not say how that radar is tilted, and a wrong tilt moves all.
void refuse_tilted_root(const Check& check, const Expected& expected) {
  const std::vector<RadarCalibration>& radars = check.calibration.radars;
  const auto root =
      std::ranges::find(radars, expected.calibration.reference, &RadarCalibration::name);
  if (!expected.root_tilt || root == radars.end() || is_sensor_frame(check.calibration.frame))
    return;
  const auto differs = [](const Quantity& found, double assumed) {
    return found && std::abs(std::remainder(found->value - assumed, kPi)) > kLevel;
  };
  if (!differs(root->roll, expected.root_tilt->first) &&
      !differs(root->pitch, expected.root_tilt->second)) {
    return;
  }
  throw InputError(
      fmt::format("the mounts are in the frame of radar '{}', which is tilted or has moved, and "
                  "they do not say which. Use the result.json that they came from, or pass "
                  "--nominal with the radars' tilts",
                  root->name));
}

/// Takes one drawing through the choice of its frame.
class Framer {
 public:
  Framer(const Drawing& drawing, const OtherSide& other)
      : drawing_(drawing), options_(drawing.options), root_(drawing.root()), other_(other) {
    for (const Track& radar : other.radars) {
      if (!drawing.link_of(radar).empty()) radars_.push_back(&radar);
    }
    for (const OtherSensor& sensor : other.sensors) {
      if (options_.frame.value_or(sensor.frame) == sensor.frame) sensors_.push_back(sensor);
    }
    if (is_sensor_frame(options_.frame) && sensors_.empty()) sensors_.push_back({*options_.frame});
  }

  Expected expected() const {
    Expected found = framed();
    for (const Track& radar : other_.radars) {
      if (!drawing_.link_of(radar).empty()) continue;
      found.advice.push_back(
          fmt::format("{0} has no link for {1}, so that is not compared; pass --link {1}=LINK.",
                      drawing_.path, radar.name));
    }
    for (const auto& [name, link] : options_.links) {
      if (!drawing_.lists_links || io::from_name<Frame>(name)) continue;
      if (drawing_.places(link) && std::ranges::count(other_.radars, name, &Track::name) > 0)
        continue;
      found.advice.push_back(fmt::format("--link {}={} is not used: there is no such {}.", name,
                                         link, drawing_.places(link) ? "radar" : "link"));
    }
    return found;
  }

 private:
  Expected framed() const {
    for (const OtherSensor& sensor : sensors_) {
      if (const std::string link = link_of(sensor); !link.empty()) return in_frame_of(sensor, link);
    }
    const bool is_bare_table = root_.empty() && !drawing_.lists_links;
    if (is_sensor_frame(options_.frame)) {
      if (!is_bare_table && !root_may_be_the_sensor()) refuse_unplaced();
      return in_frame_of(sensors_.front(), root_);
    }
    if (root_.empty()) return on_vehicle(is_bare_table && !options_.frame && !sensors_.empty());
    if (options_.frame == Frame::vehicle) refuse_unplaced();
    if (const Track* radar = radar_at(root_)) {
      Expected found =
          from_radar(radar->name, radars_in(levelled_at_root(drawing_.mounts, radar->options)));
      found.root_tilt = {radar->options.roll.value_or(0), radar->options.pitch.value_or(0)};
      return found;
    }
    if (root_may_be_the_sensor()) {
      Expected guess = in_frame_of(sensors_.front(), root_);
      guess.assumption = fmt::format(
          "'{1}' of {0} is taken for the frame of the {2}. If it is, pass --link {2}={1}; if it is "
          "the vehicle's, --link vehicle={1}; else --frame reference.",
          drawing_.path, io::printable(root_), io::name_of(sensors_.front().frame));
      return guess;
    }
    const std::vector<Mount> radars = radars_in(drawing_.mounts);
    const auto is_level = [](const Mount& one) { return uprightness(one) > std::cos(kLevel); };
    if (radars.size() < 2 || std::ranges::none_of(radars, is_level)) refuse_unplaced();
    return among_themselves(radars);
  }

  /// Empty unless the drawing places it. A drive is held against the vehicle's frame unless the
  /// user asks for the sensor's.
  std::string link_of(const OtherSensor& sensor) const {
    const std::string kind = io::name_of(sensor.frame);
    if (const std::string chosen = options_.link(kind); !chosen.empty()) {
      return drawing_.places(chosen) ? chosen : "";
    }
    if (root_.empty() && !options_.frame && !other_.is_in_sensor_frame) return {};
    for (const std::string& name :
         {sensor.frame_id, kind, io::unnamed_sensor_frame(sensor.frame)}) {
      if (drawing_.places(name) && radar_at(name) == nullptr) return io::plain_frame_name(name);
    }
    return {};
  }

  const Track* radar_at(const std::string& link) const {
    const auto found = std::ranges::find(radars_, io::plain_frame_name(link),
                                         [&](const Track* one) { return drawing_.link_of(*one); });
    return found == radars_.end() ? nullptr : *found;
  }

  /// Where the file has nothing but radars, as an export does.
  bool root_may_be_the_sensor() const {
    return !sensors_.empty() && !root_.empty() && radar_at(root_) == nullptr &&
           !root_.ends_with(io::kSensorKitFrame) &&
           options_.link(io::name_of(sensors_.front().frame)).empty() &&
           std::ranges::all_of(drawing_.mounts,
                               [&](const Mount& one) { return radar_at(one.name) != nullptr; });
  }

  /// Under the radars' names, and with x along the boresight.
  std::vector<Mount> radars_in(const std::vector<Mount>& links) const {
    std::vector<Mount> mounts;
    for (const Track* radar : radars_) {
      const Mount* link = io::find_mount(links, drawing_.link_of(*radar));
      const Mount origin{.driver_axes = drawing_.mounts.front().driver_axes};
      mounts.push_back(along_boresight(link != nullptr ? *link : origin, radar->options.axes));
      mounts.back().name = radar->name;
      mounts.back().frame.clear();
    }
    return mounts;
  }

  Expected in_frame_of(const OtherSensor& sensor, const std::string& link) const {
    const bool is_root = link == root_ || io::find_mount(drawing_.mounts, link) == nullptr;
    Calibration calibration = calibration_from_mounts(
        radars_in(is_root ? drawing_.mounts : io::mounts_in(link, drawing_.mounts)));
    calibration.frame = sensor.frame;
    calibration.frame_id = link;
    for (RadarCalibration& radar : calibration.radars) radar.nominal.reset();
    return {calibration};
  }

  Expected on_vehicle(bool is_assumed) const {
    const std::vector<Mount> radars = from_axle(radars_in(drawing_.mounts), options_);
    if (options_.frame == Frame::reference) return among_themselves(radars);
    // A radar by itself can be held against a sensor's frame in no other.
    const bool needs_sensor = other_.is_in_sensor_frame && radars.size() == 1;
    if (needs_sensor && !is_assumed) refuse_unplaced();
    Expected found = needs_sensor ? in_frame_of(sensors_.front(), root_)
                                  : Expected{calibration_from_mounts(radars)};
    if (other_.is_in_sensor_frame && !needs_sensor) {
      found.advice.push_back(relative_only());
    } else if (is_assumed) {
      found.assumption = fmt::format(
          "{0} does not name its frame, which is taken for that of the {1}. Pass --frame {2} or "
          "--frame vehicle to say which it is.",
          drawing_.path, io::name_of(found.calibration.frame), io::name_of(sensors_.front().frame));
    }
    return found;
  }

  static Expected from_radar(const std::string& reference, std::vector<Mount> radars) {
    for (Mount& radar : radars) radar.frame = reference;
    Calibration calibration = calibration_from_mounts(radars);
    calibration.frame = Frame::reference;
    calibration.reference = reference;
    return {calibration};
  }

  /// Seen from above, as nothing tells how the root is tilted against the road.
  Expected among_themselves(std::vector<Mount> radars) const {
    const Mount origin = *std::ranges::min_element(
        radars, {}, [](const Mount& one) { return std::isnan(one.x + one.y + one.yaw); });
    for (Mount& radar : radars) {
      const Vector2 place =
          Eigen::Rotation2Dd(-origin.yaw) * Vector2(radar.x - origin.x, radar.y - origin.y);
      radar = {radar.name, place.x(), place.y(), radar.yaw - origin.yaw, NAN, NAN, NAN};
    }
    Expected found = from_radar(origin.name, radars);
    if (options_.frame != Frame::reference) found.advice.push_back(relative_only());
    return found;
  }

  /// What is not known, and the options that tell it.
  std::string missing_link() const {
    if (sensors_.empty() && root_.empty()) {
      return "it is in the vehicle's frame, and the other side in a sensor's; drop --frame";
    }
    if (sensors_.empty()) {
      return fmt::format(
          "nothing tells where its root, '{0}', is. If that is the vehicle's frame, pass --link "
          "vehicle={0}; if it is a sensor's, pass --link poses={0} or --link imu={0} or --link "
          "lidar={0}, against that sensor's data or result; for Autoware, put "
          "sensors_calibration.yaml beside it",
          io::printable(root_));
    }
    const std::string kind = io::name_of(sensors_.front().frame);
    if (root_.empty() && !drawing_.lists_links) {
      return fmt::format(
          "it does not place the frame of the {0}; if it is in that frame, pass --frame {0}", kind);
    }
    std::vector<std::string> links = {root_.empty() ? "base_link" : root_};
    for (const Mount& mount : drawing_.mounts) {
      if (radar_at(mount.name) == nullptr) links.push_back(mount.name);
    }
    return fmt::format(
        "nothing tells which link is the frame of the {0}; pass --link {0}=LINK with one of {1}",
        kind, io::listed(links));
  }

  std::string relative_only() const {
    return fmt::format("The radars are compared only with one another, because of {}: {}.",
                       drawing_.path, missing_link());
  }

  [[noreturn]] void refuse_unplaced() const {
    throw InputError(drawing_.path + ": " + missing_link());
  }

  const Drawing& drawing_;
  const FrameOptions& options_;
  const std::string& root_;
  const OtherSide& other_;
  std::vector<const Track*> radars_;  ///< those that the drawing has
  std::vector<OtherSensor> sensors_;  ///< those that --frame leaves
};

}  // namespace

bool Drawing::places(const std::string& link) const {
  if (link.empty()) return false;
  return io::find_mount(mounts, link) != nullptr ||
         (root().empty() ? io::names_the_vehicle(link) || link == options.link("vehicle")
                         : io::plain_frame_name(link) == root());
}

std::string Drawing::link_of(const Track& radar) const {
  for (const std::string& name : {options.link(radar.name), radar.frame_id, radar.name}) {
    std::string link = io::plain_frame_name(name);
    if (io::find_mount(mounts, link) != nullptr || (!link.empty() && link == root())) return link;
  }
  return {};
}

Expected expected_from(const Drawing& drawing, const OtherSide& other) {
  return Framer(drawing, other).expected();
}

Check with_frames_explained(Check check, const Expected& expected) {
  constexpr double kNoKnock = radians(10);
  check.advice.insert(check.advice.end(), expected.advice.begin(), expected.advice.end());
  if (check.verdict != Verdict::moved) return check;
  refuse_tilted_root(check, expected);
  if (expected.assumption.empty()) return check;
  const auto beyond = [](std::initializer_list<Quantity> changes, double limit) {
    return std::ranges::any_of(
        changes, [&](const Quantity& one) { return one && std::abs(one->value) > limit; });
  };
  // A table is in the vehicle's frame by default, so there only a large rotation suggests another
  // frame.
  const double far =
      expected.calibration.frame == Frame::vehicle ? HUGE_VAL : check.tolerance.position;
  const auto is_elsewhere = [&](const RadarCheck& radar) {
    return radar.verdict != Verdict::holds &&
           (radar.verdict != Verdict::moved ||
            beyond({radar.yaw_change, radar.roll_change, radar.pitch_change}, kNoKnock) ||
            beyond({radar.x_change, radar.y_change, radar.z_change}, far));
  };
  const auto has_moved = [](const RadarCheck& radar) { return radar.verdict == Verdict::moved; };
  // On the vehicle, radars that hold against one another may all be far from their mounts.
  const bool rig_is_elsewhere = expected.calibration.frame == Frame::vehicle && check.rig &&
                                has_moved(*check.rig) && is_elsewhere(*check.rig);
  if (rig_is_elsewhere || (std::ranges::any_of(check.radars, has_moved) &&
                           std::ranges::all_of(check.radars, is_elsewhere))) {
    throw InputError("no radar is near its mount, so the frame may be the wrong one: " +
                     expected.assumption);
  }
  check.advice.push_back(expected.assumption);
  return check;
}

std::vector<Mount> levelling_mounts(const Drawing& drawing, const io::ReadOptions& given,
                                    bool has_other_sensor) {
  const std::string& root = drawing.root();
  const bool is_asked = is_sensor_frame(drawing.options.frame);
  if (root.empty() && (drawing.lists_links || !is_asked)) {
    return with_links(drawing.mounts, drawing.options);
  }
  std::vector<Mount> mounts = drawing.mounts;
  if (given.radars.contains(root)) {
    mounts = levelled_at_root(mounts, io::radar_options(given, root));
    for (Mount& mount : mounts) mount.frame = root;
  } else {
    std::erase_if(mounts, [&](const Mount& mount) { return mount.name == root; });
  }
  // Without another sensor, a root is a radar or a kit, and need only be the right way round.
  const auto shows_level = [&](const Mount& mount) {
    const double upright =
        uprightness(along_boresight(mount, io::radar_options(given, mount.name).axes));
    return has_other_sensor || is_asked ? upright > std::cos(kLevel)
                                        : std::abs(upright) > std::cos(kPi / 4);
  };
  if (std::ranges::none_of(mounts, shows_level)) return {};
  return with_links(mounts, drawing.options);
}

}  // namespace radarcal::workflow
