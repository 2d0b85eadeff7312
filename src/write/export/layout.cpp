#include "write/export/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "read/input/text.hpp"
#include "read/mounts/mounts.hpp"
#include "write/export/covariance.hpp"
#include "write/output/names.hpp"

namespace radarcal::io {
namespace {

/// Empty if the options name none.
std::string chosen_link(const ExportOptions& options, const std::string& name) {
  const auto chosen = options.frames.find(name);
  return chosen == options.frames.end() ? "" : plain_frame_name(chosen->second);
}

void name_frame(const RadarCalibration& radar, const ExportOptions& options, Placement& placement) {
  placement.frame_chosen = options.frames.contains(radar.name);
  placement.frame = placement.frame_chosen
                        ? chosen_link(options, radar.name)
                        : plain_frame_name(radar.frame_id.empty() ? radar.name : radar.frame_id);
  if (!placement.frame.empty()) return;
  throw InputError(fmt::format("radar '{0}' has no name for its frame; pass --link {0}=LINK",
                               printable(radar.name)));
}

void refuse_unknown_radars(const Layout& layout, const ExportOptions& options) {
  std::vector<std::string> names;
  names.reserve(layout.radars.size());
  for (const Placement& radar : layout.radars) names.push_back(radar.name);
  for (const auto& [name, link] : options.frames) {
    if (std::ranges::count(names, name) > 0) continue;
    if (from_name<Frame>(name)) continue;
    throw InputError(fmt::format("--link: the result has no radar '{}'; its radars are {}",
                                 printable(name), listed(names)));
  }
}

/// The export's own nominal mounts, and then those that the result was made with.
class NominalTree {
 public:
  NominalTree(const Result& result, const ExportOptions& options, const Layout& layout) {
    groups_ = {with_vehicle_at(layout.vehicle_link, options.nominal),
               with_vehicle_at(layout.vehicle_link, result.read_options.nominal)};
    // The calibration's own copies count from the axle.
    std::vector<Mount>& own = groups_.emplace_back();
    for (const RadarCalibration& radar : result.calibration.radars) {
      if (!radar.nominal) continue;
      own.emplace_back(*radar.nominal).name = radar.name;
      if (own.back().frame.empty()) own.back().x += layout.axle_at.value_or(0);
    }
    for (const std::vector<Mount>& group : groups_)
      all_.insert(all_.end(), group.begin(), group.end());
  }

  const std::vector<Mount>& all() const { return all_; }
  bool has(const std::string& frame) const { return !mounts_in(frame, all_).empty(); }

  /// The name under which it has the radar; empty if it has not.
  std::string name_for(const RadarCalibration& radar, const std::string& link) const {
    for (const std::vector<Mount>& group : groups_) {
      for (const std::string& name : {link, radar.name, radar.frame_id}) {
        if (find_mount(group, name) != nullptr) return name;
      }
    }
    return {};
  }

  /// Empty for the vehicle, and for a frame that it does not have.
  std::string root_above(std::string frame) const {
    if (!has(frame) || find_mount(mounts_in("", all_), frame) != nullptr) return {};
    // The count of steps ends a loop.
    for (std::size_t step = 0; step < all_.size(); ++step) {
      if (const Mount* mount = find_mount(all_, frame)) frame = mount->frame;
    }
    return frame;
  }

 private:
  std::vector<std::vector<Mount>> groups_;
  std::vector<Mount> all_;
};

/// --link names the sensor. Else its frame id does, or --parent where no file has that frame. The
/// vehicle's frame and a kit's are never taken for a sensor's.
void name_sensor(const Calibration& calibration, const ExportOptions& options,
                 const NominalTree& tree, const std::set<std::string>& links, Layout& layout) {
  const std::string frame_id = plain_frame_name(calibration.frame_id);
  const bool is_known = !frame_id.empty() && (links.contains(frame_id) || tree.has(frame_id) ||
                                              layout.is_vehicle(frame_id));
  const bool parent_may_be_it = !is_known && !layout.parent.empty() &&
                                !layout.is_vehicle(layout.parent) &&
                                !layout.parent.ends_with(kSensorKitFrame);
  layout.own_frame = chosen_link(options, name_of(layout.frame));
  if (layout.own_frame.empty()) layout.own_frame = parent_may_be_it ? layout.parent : frame_id;
  layout.own_frame_named = !layout.own_frame.empty();
  if (!layout.own_frame_named) layout.own_frame = unnamed_sensor_frame(layout.frame);
}

/// Where the radar is not joined to the result's frame, only the tilt that it was read with counts.
std::optional<Mount> nominal_of(const RadarCalibration& radar, const std::string& name,
                                const Layout& layout) {
  if (const Mount* placed = find_mount(layout.nominal, name)) return *placed;
  std::optional<Mount> tilt = radar.nominal;
  if (tilt) tilt->x = tilt->y = tilt->z = tilt->yaw = NAN;
  return tilt;
}

Vector6 anchor_of(const Layout& layout) {
  if (layout.frame == Frame::vehicle) return layout.axle_at.value_or(0) * Vector6::Unit(0);
  if (layout.frame == Frame::reference) {
    Vector6 level = std::ranges::find(layout.radars, true, &Placement::is_origin)->nominal;
    level[kRoll] = level[kPitch] = 0;
    return level;
  }
  if (const Mount* mount = find_mount(layout.nominal, layout.own_frame)) return numbers_of(*mount);
  const bool is_root = layout.own_frame == layout.root || layout.is_vehicle(layout.own_frame);
  return Vector6::Constant(is_root ? 0 : NAN);
}

}  // namespace

Layout layout_of(const Result& result, const ExportOptions& options,
                 const std::set<std::string>& links) {
  const Calibration& calibration = result.calibration;
  if (!std::isfinite(options.axle_at.value_or(0))) throw InputError("--axle-at must be a number");
  Layout layout{.frame = calibration.frame,
                .parent = plain_frame_name(options.parent_frame),
                .vehicle_link = chosen_link(options, "vehicle"),
                .axle_at = options.axle_at,
                .posterior = &calibration.posterior};
  for (const RadarCalibration& radar : calibration.radars) {
    Placement& placement =
        layout.radars.emplace_back(placement_of(radar, calibration, options.only));
    placement.fitted = fitted_of(calibration.posterior, radar.name);
    name_frame(radar, options, placement);
  }
  refuse_unknown_radars(layout, options);

  const NominalTree tree(result, options, layout);
  if (layout.frame == Frame::vehicle) {
    layout.own_frame = layout.vehicle_link.empty() ? "base_link" : layout.vehicle_link;
  } else if (layout.is_of_a_sensor()) {
    name_sensor(calibration, options, tree, links, layout);
    layout.root = tree.root_above(layout.own_frame);
  } else {
    const auto origin = std::ranges::find(layout.radars, true, &Placement::is_origin);
    if (origin == layout.radars.end()) {
      throw InputError("the result does not list its reference radar; calibrate again");
    }
    layout.own_frame = origin->frame;
    const std::string name =
        tree.name_for(calibration.radars[static_cast<std::size_t>(origin - layout.radars.begin())],
                      origin->frame);
    layout.root = tree.root_above(name.empty() ? origin->frame : name);
  }
  layout.nominal = mounts_in(layout.root, tree.all());
  layout.parent_is_unjoined = tree.has(layout.parent) && !layout.parent.empty() &&
                              layout.parent != layout.root &&
                              find_mount(layout.nominal, layout.parent) == nullptr;
  for (std::size_t i = 0; i < layout.radars.size(); ++i) {
    const RadarCalibration& radar = calibration.radars[i];
    set_nominal_and_axes(nominal_of(radar, tree.name_for(radar, layout.radars[i].frame), layout),
                         result.read_options, layout.radars[i]);
  }
  layout.anchor = anchor_of(layout);
  if (layout.frame != Frame::vehicle && layout.parent == layout.own_frame) layout.parent.clear();
  return layout;
}

void refuse_undetermined(const Calibration& calibration, const Layout& layout) {
  std::string lacking;
  for (const Placement& radar : layout.radars) {
    std::vector<std::string> names;
    for (const Index i : {Index{0}, Index{1}, kZ, kYaw}) {
      const bool is_asked = i == kYaw || (i != radar.height && radar.part == ExportPart::all);
      if (is_asked && !radar.estimated()[i]) names.emplace_back(kPoseNames[i]);
    }
    if (names.empty()) continue;
    lacking += fmt::format("{}{} of '{}'", lacking.empty() ? "" : "; ", listed(names),
                           printable(radar.name));
  }
  std::string message = "there is no mount to export: the result ";
  message += lacking.empty() ? "has no radar but the reference. Calibrate with --frame vehicle."
                             : "does not determine " + lacking + ".";
  if (std::ranges::any_of(layout.radars, &Placement::has_estimate)) {
    message +=
        " What it does determine can be exported as YAML, into your own URDF with --update, or "
        "with --only rotation and --nominal.";
  }
  for (const std::string& advice : calibration.advice) message += " " + advice;
  throw InputError(message);
}

}  // namespace radarcal::io
