#include "refine/averaging.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

constexpr double kNearestTarget = 1.5;  // m: nearer, a landmark's height bends its range
constexpr double kShareInView = 0.98;   // at the very edge, azimuths are at their worst
// Scans are averaged until the view has changed, or the path's start may have drifted.
constexpr std::size_t kFewestScans = 3;
constexpr std::size_t kMostScans = 32;
constexpr double kLongestTravel = 3;  // m
constexpr double kLongestTime = 1;    // s
// Detections of one landmark lie within about three standard deviations of a radar's noise.
constexpr double kGate = 0.3;                // m
constexpr double kGateAngle = radians(1.2);  // rad
constexpr double kSurroundings = 3;          // gates
constexpr std::size_t kMostAverages = 40;    // of one radar at one time

// In the radar's frame at the middle of its group of scans.
struct Echo {
  Point place;
  double range = 0;
  double height = 0;
  double time = 0;
  double doppler_error = 0;
  std::uint32_t scan_bit = 0;
};

// The radar's pose and its velocity in its own frame.
struct Viewpoint {
  Point position;
  Point boresight;
  Point velocity;

  Viewpoint(const Path& path, const Radar& radar, double time) {
    const PathPoint pose = path.at(time);
    position = pose.place(radar.position);
    boresight = pose.forward * direction(radar.yaw);
    velocity = pose.velocity_at(radar.position) * std::conj(boresight);
  }
  Point to_world(Point local) const { return position + boresight * local; }
  Point to_local(Point world) const { return (world - position) * std::conj(boresight); }
};

std::vector<Echo> echoes_of(std::span<const TimedScan> scans, const Path& path, const Radar& radar,
                            const Viewpoint& middle) {
  const double least_cosine = std::cos(radar.half_view);
  std::vector<Echo> echoes;
  for (std::size_t s = 0; s < scans.size(); ++s) {
    const Scan& scan = *scans[s].targets;
    const Viewpoint view(path, radar, scans[s].time);
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      const auto [target, height] = levelled(scan, i, radar);
      const double range = length(target);
      if (!(range > std::max(kNearestTarget, std::abs(height)) && range < kFarthestTarget) ||
          target.real() < least_cosine * range) {
        continue;
      }
      const double doppler = scan.doppler[i] * length({range, height}) / range;
      const Point place = middle.to_local(view.to_world(target));
      echoes.push_back({place, length(place), height, scans[s].time,
                        doppler + dot(target, view.velocity) / range, std::uint32_t{1} << s});
    }
  }
  std::ranges::sort(echoes, {}, &Echo::range);
  return echoes;
}

// Visits the echoes within so many gates of one of them.
template <typename Visit>
void visit_near(const std::vector<Echo>& echoes, std::size_t centre, double gates, Visit visit) {
  const Echo& middle = echoes[centre];
  const double across = square(gates) * (square(kGate) + square(kGateAngle * middle.range));
  const auto in_reach = [&](std::size_t i) {
    if (std::abs(echoes[i].range - middle.range) > gates * kGate) return false;
    const Point apart = echoes[i].place - middle.place;
    if (dot(apart, apart) < across) visit(i);
    return true;
  };
  for (std::size_t i = centre; i < echoes.size() && in_reach(i);) ++i;
  for (std::size_t i = centre; i > 0 && in_reach(i - 1);) --i;
}

void add_averages(std::span<const TimedScan> scans, const Path& path, const Radar& radar,
                  std::size_t index, std::vector<AveragedDetection>& detections) {
  const Viewpoint middle(path, radar, scans[scans.size() / 2].time);
  const std::vector<Echo> echoes = echoes_of(scans, path, radar, middle);
  std::vector<std::pair<int, std::size_t>> densest;
  for (std::size_t i = 0; i < echoes.size(); ++i) {
    int count = 0;
    visit_near(echoes, i, 1, [&](std::size_t) { ++count; });
    if (count > 1) densest.emplace_back(-count, i);
  }
  std::ranges::sort(densest);

  std::vector<char> taken(echoes.size());
  std::vector<std::pair<double, Echo>> means;  // by how well each stands out
  for (const auto& seed : densest) {
    if (taken[seed.second] != 0) continue;
    Echo sum;
    double count = 0;
    visit_near(echoes, seed.second, 1, [&](std::size_t i) {
      if (std::exchange(taken[i], 1) != 0) return;
      ++count;
      sum.place += echoes[i].place;
      sum.height += echoes[i].height;
      sum.time += echoes[i].time;
      sum.doppler_error += echoes[i].doppler_error;
      sum.scan_bit |= echoes[i].scan_bit;
    });
    const int seen = std::popcount(sum.scan_bit);
    if (seen < 2) continue;
    double around = 0;
    visit_near(echoes, seed.second, kSurroundings, [&](std::size_t) { ++around; });
    means.emplace_back(seen * count / around, Echo{sum.place / count, 0, sum.height / count,
                                                   sum.time / count, sum.doppler_error / count});
  }
  std::ranges::stable_sort(means, std::greater(), &std::pair<double, Echo>::first);
  means.resize(std::min(means.size(), kMostAverages));

  for (const auto& [score, mean] : means) {
    const Viewpoint view(path, radar, mean.time);
    const Point target = view.to_local(middle.to_world(mean.place));
    const double range = length(target);
    if (range < kNearestTarget) continue;
    detections.push_back({index, mean.time, range, std::arg(target), mean.height,
                          mean.doppler_error - dot(target, view.velocity) / range});
  }
}

}  // namespace

double half_view_of(const std::vector<Stretch>& stretches, std::size_t radar) {
  constexpr std::size_t kScansApart = 8;
  std::vector<double> angles;
  for (const Stretch& stretch : stretches) {
    for (std::size_t s = 0; s < stretch.scans[radar].size(); s += kScansApart) {
      const Scan& scan = *stretch.scans[radar][s].targets;
      for (std::size_t i = 0; i < scan.x.size(); ++i) {
        if (length({scan.x[i], scan.y[i]}) > kFarthestTarget) continue;
        angles.push_back(std::abs(std::atan2(scan.y[i], scan.x[i])));
      }
    }
  }
  return std::max(quantile(std::move(angles), kShareInView), kGateAngle);
}

std::vector<AveragedDetection> averaged_detections_of(const Stretch& stretch,
                                                      const std::vector<Radar>& radars) {
  std::vector<AveragedDetection> detections;
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    std::span<const TimedScan> scans = stretch.scans[radar];
    while (!scans.empty()) {
      const double speed = length(stretch.path.at(scans[0].time).velocity);
      const double until = scans[0].time + std::min(kLongestTime, kLongestTravel / speed);
      std::size_t count = 1;
      while (count < std::min(scans.size(), kMostScans) &&
             scans[count].time < (count < kFewestScans ? scans[0].time + kLongestTime : until)) {
        ++count;
      }
      add_averages(scans.first(count), stretch.path, radars[radar], radar, detections);
      scans = scans.subspan(count);
    }
  }
  return detections;
}

}  // namespace radarcal::refine
