#include "refine/search.hpp"

#include <algorithm>
#include <cmath>

#include "refine/votes.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

constexpr double kBlur = 0.75;         // m by which a peak of the votes may miss
constexpr double kSameTarget = 0.5;    // m
constexpr double kLaneLength = 20;     // m ahead and behind, in which landmarks count as a row
constexpr double kLongestPassing = 5;  // s between two radars' views of one landmark
constexpr double kPartLength = 15;     // m of road that go to one half of the votes, by turns
constexpr double kFullDetections = 3;  // a landmark that was seen less often counts for less

// A front radar sees a car's rear corner and a rear radar its front corner. Each looks like a fixed
// point, so only views from a similar aspect angle vote along the road. A landmark's aspect changes
// by about this much between averaged detections.
constexpr double kAlikeAspects = radians(10);

// All of one radar's averaged detections of one landmark.
struct Landmark {
  Point place;      // with x along the stretch's chord
  Point forward;    // the platform's, when it was nearest
  double time = 0;  // s, likewise
  double range = 0;
  bool on_left = false;
  double first_aspect = 0;  // rad from straight ahead, between which it was seen
  double last_aspect = 0;
  double detections = 1;
  double weight = 0;
};

// In the order of x.
std::vector<Landmark> landmarks_of(const Stretch& stretch, const Radar& radar, std::size_t index) {
  const Point to_chord = std::conj(chord_of(stretch.path));
  std::vector<Landmark> seen;
  for (const AveragedDetection& detection : stretch.detections) {
    if (detection.radar != index) continue;
    const PathPoint pose = stretch.path.at(detection.time);
    const double bearing = wrap_angle(radar.yaw + detection.azimuth);
    seen.push_back({to_chord * place_of(detection, radar, pose), to_chord * pose.forward,
                    detection.time, detection.range, bearing > 0, std::abs(bearing),
                    std::abs(bearing)});
  }
  std::ranges::stable_sort(seen, {}, &Landmark::range);
  std::vector<Landmark> landmarks;
  for (const Landmark& one : seen) {
    const auto same = std::ranges::find_if(landmarks, [&](const Landmark& other) {
      return dot(other.place - one.place, other.place - one.place) < square(kSameTarget);
    });
    if (same == landmarks.end()) {
      landmarks.push_back(one);
    } else {
      same->place += (one.place - same->place) / ++same->detections;
      same->first_aspect = std::min(same->first_aspect, one.first_aspect);
      same->last_aspect = std::max(same->last_aspect, one.last_aspect);
    }
  }
  // The landmarks of a row of posts, or of a rail, are down-weighted by the root of their count.
  for (Landmark& one : landmarks) {
    const auto row = std::ranges::count_if(landmarks, [&](const Landmark& other) {
      const Point apart = (other.place - one.place) * std::conj(one.forward);
      return std::abs(apart.imag()) < kSameTarget && std::abs(apart.real()) < kLaneLength;
    });
    one.weight =
        std::min(one.detections / kFullDetections, 1.0) / std::sqrt(static_cast<double>(row));
  }
  std::ranges::stable_sort(landmarks, {}, [](const Landmark& one) { return one.place.real(); });
  return landmarks;
}

class Search {
 public:
  explicit Search(const Scene& scene) : scene_(scene), landmarks_(scene.radars.size()) {
    for (std::size_t radar = 0; radar < landmarks_.size(); ++radar) {
      for (const Stretch& stretch : scene.stretches) {
        landmarks_[radar].push_back(landmarks_of(stretch, scene.radars[radar], radar));
      }
    }
  }

  // Adds radar after radar to `seed`, each against all that are placed by then. One that is placed
  // only across the road would mislead the others along it, so those come last.
  std::vector<Placement> grow_from(std::size_t seed) const {
    std::vector<Placement> placements(landmarks_.size());
    placements[seed] = {Match::found, scene_.radars[seed].position};
    for (bool grew = true; grew;) {
      grew = false;
      for (std::size_t radar = 0; radar < placements.size(); ++radar) {
        if (placements[radar].match == Match::found) continue;
        placements[radar] = place(radar, seed, placements);
        grew = grew || placements[radar].match == Match::found;
      }
    }
    return placements;
  }

 private:
  // m along the road: the standard deviation of a radar's clock, times the speed.
  double clock_sigma(std::size_t radar) const {
    double most = 0;
    for (const Stretch& stretch : scene_.stretches) {
      if (stretch.scans[radar].empty()) continue;
      most = std::max(most, scene_.clocks[stretch.clocks[radar]].sigma *
                                length(stretch.path.at(stretch.scans[radar][0].time).velocity));
    }
    return most;
  }

  Placement place(std::size_t radar, std::size_t seed, const std::vector<Placement>& known) const {
    const Point own = scene_.radars[radar].position_sigma;
    const Point seeds = scene_.radars[seed].position_sigma;
    const double along = std::min(kMostSigmas * std::hypot(own.real(), seeds.real()), kLongestRig);
    const double across = std::min(kMostSigmas * std::hypot(own.imag(), seeds.imag()), kWidestRig);
    const double late = kMostSigmas * std::hypot(clock_sigma(radar), clock_sigma(seed));
    Votes votes({kBlur + std::hypot(along, std::min(late, kLongestRig)), kBlur + across});
    for (std::size_t other = 0; other < known.size(); ++other) {
      if (known[other].match != Match::found) continue;
      for (std::size_t s = 0; s < scene_.stretches.size(); ++s) {
        vote(landmarks_[radar][s], landmarks_[other][s],
             known[other].position - scene_.radars[other].position, s, votes);
      }
    }
    Placement placement = votes.decide();
    placement.position += scene_.radars[radar].position;
    return placement;
  }

  static void vote(const std::vector<Landmark>& own, const std::vector<Landmark>& others,
                   Point others_shift, std::size_t stretch, Votes& votes) {
    const double reach = length(votes.reach()) + length(others_shift);
    auto first = others.begin();
    for (const Landmark& one : own) {
      const double x = one.place.real();
      const bool half =
          std::fmod(std::floor(x / kPartLength) + static_cast<double>(stretch), 2) != 0;
      while (first != others.end() && first->place.real() < x - reach) ++first;
      for (auto other = first; other != others.end() && other->place.real() < x + reach; ++other) {
        // A rail on the left is not the one on the right, however alike they look.
        if (other->on_left != one.on_left || std::abs(other->time - one.time) > kLongestPassing)
          continue;
        const Point apart = other->place + other->forward * others_shift - one.place;
        const double gap =
            std::max(one.first_aspect - other->last_aspect, other->first_aspect - one.last_aspect);
        votes.add(apart * std::conj(one.forward), one.weight * other->weight, half,
                  gap <= kAlikeAspects);
      }
    }
  }

  const Scene& scene_;
  std::vector<std::vector<std::vector<Landmark>>> landmarks_;  // by radar and stretch
};

int merit(const std::vector<Placement>& placements) {
  int sum = 0;
  for (const Placement& one : placements) {
    sum += one.match == Match::found ? 2 : one.match == Match::across_only ? 1 : 0;
  }
  return sum;
}

}  // namespace

std::vector<Placement> search_positions(const Scene& scene) {
  const Search search(scene);
  std::vector<Placement> best;
  std::size_t best_seed = 0;
  std::vector<bool> reached(scene.radars.size());
  for (std::size_t seed = 0; seed < reached.size(); ++seed) {
    if (reached[seed]) continue;
    const std::vector<Placement> placements = search.grow_from(seed);
    for (std::size_t radar = 0; radar < reached.size(); ++radar) {
      if (placements[radar].match == Match::found) reached[radar] = true;
    }
    if (merit(placements) <= merit(best)) continue;
    best = placements;
    best_seed = seed;
  }
  if (std::ranges::count_if(best, is_placed, &Placement::match) == 1) {
    best[best_seed].match = best[best_seed == 0 ? 1 : 0].match;
  }
  return best;
}

}  // namespace radarcal::refine
