#include "workflow/frame_options.hpp"

#include <fmt/core.h>

#include "read/input/transform_tree.hpp"
#include "write/export/origin.hpp"
#include "write/output/names.hpp"

namespace radarcal::workflow {
namespace {

std::optional<Finding> foreign_root(const std::vector<Mount>& nominal) {
  if (nominal.empty() || nominal.front().frame.empty()) return std::nullopt;
  return Finding{
      "nominal_not_on_vehicle", "",
      fmt::format("The nominal mounts count from '{0}', and nothing places that on the vehicle, so "
                  "they give no centre line and no height. Use mounts that reach base_link; for "
                  "Autoware, put sensors_calibration.yaml beside the kit's file. If '{0}' is the "
                  "vehicle's own frame, pass --link vehicle={0}.",
                  io::printable(nominal.front().frame))};
}

std::optional<Finding> origin_off_axle(const Calibration& calibration, double axle_at) {
  std::vector<io::Coordinate> radars;
  for (const RadarCalibration& radar : calibration.radars) {
    if (radar.nominal && radar.nominal->frame.empty())
      radars.push_back({radar.x, radar.nominal->x});
  }
  const std::optional<double> shift = io::shared_shift(radars);
  if (!shift) return std::nullopt;
  const std::string value = fmt::format("{:.3f}", axle_at - *shift);
  return Finding{"origin_off_axle",
                 "",
                 fmt::format("Every radar is {:.2f} m {} its nominal mount, so those seem not to "
                             "count from the rear axle. If so, pass --axle-at {}.",
                             std::abs(*shift), *shift > 0 ? "ahead of" : "behind", value),
                 {{"axle-at", "", value}}};
}

}  // namespace

std::string FrameOptions::link(const std::string& name) const {
  const auto found = links.find(name);
  return found == links.end() ? "" : io::plain_frame_name(found->second);
}

std::vector<Mount> with_links(const std::vector<Mount>& mounts, const FrameOptions& options) {
  const std::vector<Mount> links = io::with_vehicle_at(options.link("vehicle"), mounts);
  std::vector<Mount> named = links;
  for (const auto& [name, link] : options.links) {
    const Mount* mount = io::find_mount(links, link);
    if (mount == nullptr || io::from_name<Frame>(name)) continue;
    std::erase_if(named, [&radar = name](const Mount& one) { return one.name == radar; });
    named.emplace_back(*mount).name = name;
  }
  return named;
}

std::vector<Mount> by_radar_names(const std::vector<Mount>& mounts, const Recording& recording) {
  FrameOptions options;
  for (const Drive& drive : recording.drives) {
    for (const Track& radar : drive.radars) {
      if (io::find_mount(mounts, radar.name) == nullptr) options.links[radar.name] = radar.frame_id;
    }
  }
  return with_links(mounts, options);
}

std::vector<Mount> from_axle(std::vector<Mount> mounts, const FrameOptions& options) {
  for (Mount& mount : mounts) {
    if (mount.frame.empty()) mount.x -= options.axle_at.value_or(0);
  }
  return mounts;
}

Calibration with_frames_explained(Calibration calibration, const std::vector<Mount>& nominal,
                                  const FrameOptions& options) {
  if (calibration.frame == Frame::vehicle) {
    for (const auto& finding : {foreign_root(with_links(nominal, options)),
                                origin_off_axle(calibration, options.axle_at.value_or(0))}) {
      if (finding) calibration.findings.push_back(*finding);
    }
  } else if (const std::string link = options.link(io::name_of(calibration.frame));
             calibration.frame != Frame::reference && !link.empty()) {
    calibration.frame_id = link;
  }
  return calibration;
}

}  // namespace radarcal::workflow
