#include "refine/picture.hpp"

#include <algorithm>

#include "refine/averaging.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

constexpr std::size_t kMostDots = 30000;
// m: about the size of a post, and of an averaged detection's noise.
constexpr double kCoinciding = 0.2;

double coincidence_of(const Stretch& stretch, const std::vector<Radar>& radars) {
  std::vector<Dot> dots;
  dots.reserve(stretch.detections.size());
  for (const AveragedDetection& one : stretch.detections) {
    dots.push_back({place_of(one, radars[one.radar], stretch.path.at(one.time)), one.radar});
  }
  std::ranges::sort(dots, {}, [](const Dot& one) { return one.place.real(); });
  std::vector<bool> shared(dots.size());
  for (std::size_t a = 0; a < dots.size(); ++a) {
    for (std::size_t b = a + 1; b < dots.size(); ++b) {
      const Point apart = dots[b].place - dots[a].place;
      if (apart.real() > kCoinciding) break;
      if (dots[a].radar != dots[b].radar && length(apart) < kCoinciding)
        shared[a] = shared[b] = true;
    }
  }
  return static_cast<double>(std::count(shared.begin(), shared.end(), true)) /
         static_cast<double>(std::max<std::size_t>(dots.size(), 1));
}

}  // namespace

Picture picture_of(const Stretch& stretch, const std::vector<Radar>& radars) {
  std::vector<Dot> dots;
  for (std::size_t k = 0; k < radars.size(); ++k) {
    const Radar& radar = radars[k];
    for (const TimedScan& scan : stretch.scans[k]) {
      const PathPoint pose = stretch.path.at(scan.time);
      for (std::size_t i = 0; i < scan.targets->x.size(); ++i) {
        const Point target = levelled(*scan.targets, i, radar).first;
        if (length(target) > kFarthestTarget) continue;
        dots.push_back(
            {place_of({k, 0, length(target), std::arg(target)}, radar, pose), radar.index});
      }
    }
  }
  return {evenly_thinned(dots, kMostDots), coincidence_of(stretch, radars)};
}

}  // namespace radarcal::refine
