#include "refine/patches.hpp"

#include <algorithm>
#include <utility>

#include "refine/jackknife.hpp"

namespace radarcal::refine {

std::vector<Patch> patches_of(const Scene& scene) {
  std::size_t total = 0;
  for (const Stretch& stretch : scene.stretches) total += stretch.detections.size();
  std::vector<Patch> patches;
  for (std::size_t s = 0; s < scene.stretches.size(); ++s) {
    const Stretch& stretch = scene.stretches[s];
    const Point chord = chord_of(stretch.path);
    std::vector<std::pair<double, std::size_t>> order;
    std::vector<AveragedDetection> detections = stretch.detections;
    for (AveragedDetection& one : detections) {
      one.searched = place_of(one, scene.radars[one.radar], stretch.path.at(one.time));
      order.emplace_back(dot(chord, one.searched), order.size());
    }
    std::ranges::sort(order);
    const std::size_t first = patches.size();
    const std::size_t count = (kFewestParts * order.size() + total - 1) / total;
    patches.resize(first + count, {s});
    for (std::size_t i = 0; i < order.size(); ++i) {
      patches[first + i * count / order.size()].detections.push_back(detections[order[i].second]);
    }
  }
  return patches;
}

}  // namespace radarcal::refine
