#include "pipeline/target_map.hpp"

#include <algorithm>

#include "refine/picture.hpp"
#include "refine/rig.hpp"
#include "refine/sightings.hpp"
#include "refine/stretches.hpp"

namespace radarcal {
namespace {

Diagnostics::MapPoint map_point(refine::Point place, std::size_t radar = 0) {
  return {static_cast<float>(place.real()), static_cast<float>(place.imag()), radar};
}

refine::Point position_along(const Mount& mount, double travel) {
  return refine::Point(mount.x, mount.y) * refine::direction(-travel);
}

// Without a centre line no radar has a y, but how far they are apart is known.
void place_across(const Calibration& fitted, const std::vector<Mount>& of_velocities, double travel,
                  std::vector<refine::Radar>& radars) {
  const auto reference =
      std::ranges::find(fitted.radars, fitted.reference, &RadarCalibration::name);
  if (reference->y) return;
  const auto across = [&](std::size_t k) {
    return position_along(of_velocities[k], travel).imag();
  };
  const double from = across(static_cast<std::size_t>(reference - fitted.radars.begin()));
  for (refine::Radar& radar : radars) {
    const Quantity& apart = fitted.radars[radar.index].across_travel;
    radar.position.imag(apart ? from + apart->value : across(radar.index));
  }
}

}  // namespace

void add_target_map(const Calibration& fitted, const std::vector<Mount>& before,
                    const std::vector<Mount>& of_velocities, const Recording& recording,
                    Diagnostics& diagnostics) {
  if (!fitted.metric || fitted.motion.empty()) return;
  const double travel = refine::usual_travel(fitted.motion).angle;
  refine::Scene scene = refine::choose_stretches(refine::radars_of(fitted, recording, {}, travel),
                                                 recording, fitted, travel);
  if (scene.stretches.empty()) return;
  refine::Stretch& stretch =
      *std::ranges::max_element(scene.stretches, {}, &refine::Stretch::turned);
  stretch.sightings = refine::sightings_of(stretch, scene.radars);
  for (const refine::Knot& knot : stretch.path.knots) {
    diagnostics.map_path.push_back(map_point(knot.position));
  }
  const auto draw = [&](std::vector<Diagnostics::MapPoint>& map) {
    const refine::Picture picture = refine::picture_of(stretch, scene.radars);
    for (const refine::Dot& dot : picture.targets) map.push_back(map_point(dot.place, dot.radar));
    return scene.radars.size() > 1 ? std::optional(picture.coincidence) : std::nullopt;
  };
  place_across(fitted, of_velocities, travel, scene.radars);
  diagnostics.coincidence_after = draw(diagnostics.map_after);
  for (refine::Radar& radar : scene.radars) {
    const Mount& mount = before[radar.index];
    radar.position = position_along(mount, travel);
    radar.yaw = mount.yaw - travel;
  }
  diagnostics.coincidence_before = draw(diagnostics.map_before);
}

}  // namespace radarcal
