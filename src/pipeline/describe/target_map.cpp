#include "pipeline/describe/target_map.hpp"

#include <algorithm>

#include "refine/averaging.hpp"
#include "refine/picture.hpp"
#include "refine/rig.hpp"
#include "refine/stretches.hpp"

namespace radarcal {
namespace {

Diagnostics::MapPoint map_point(refine::Point place, std::size_t radar = 0) {
  return {static_cast<float>(place.real()), static_cast<float>(place.imag()), radar};
}

}  // namespace

void add_target_map(const Signals& drives, const RigEstimate& estimate, const Parameters& before,
                    Diagnostics& diagnostics) {
  const std::optional<refine::Start> start = start_of_targets(drives, estimate);
  if (!start) return;
  refine::Scene scene = refine::choose_stretches(refine::radars_of(*start), *start);
  if (scene.stretches.empty()) return;
  refine::Stretch& stretch =
      *std::ranges::max_element(scene.stretches, {}, &refine::Stretch::turned);
  stretch.detections = refine::averaged_detections_of(stretch, scene.radars);
  for (const refine::Knot& knot : stretch.path.knots) {
    diagnostics.map_path.push_back(map_point(knot.position));
  }
  const auto draw = [&](std::vector<Diagnostics::MapPoint>& map) {
    const refine::Picture picture = refine::picture_of(stretch, scene.radars);
    for (const refine::Dot& dot : picture.targets) map.push_back(map_point(dot.place, dot.radar));
    return scene.radars.size() > 1 ? std::optional(picture.coincidence) : std::nullopt;
  };

  diagnostics.coincidence_after = draw(diagnostics.map_after);
  for (refine::Radar& radar : scene.radars) {
    const Vector2 position = radar_position(before, radar.index);
    radar.position = refine::Point(position.x(), position.y()) * refine::direction(-start->travel);
    radar.yaw = radar_yaw(before, radar.index) - start->travel;
  }
  diagnostics.coincidence_before = draw(diagnostics.map_before);
}

}  // namespace radarcal
