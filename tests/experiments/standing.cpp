// The paper's comparison: Olutomilayo et al. (2021) align the targets that two radars both see
// from a standing vehicle.
#include <complex>
#include <utility>

#include "experiments.hpp"
#include "support/statistics.hpp"
#include "trials.hpp"

namespace radarcal::experiments {
namespace {

// As the paper ran the method.
constexpr int kFewestSightings = 5;
constexpr double kMatchDistance = 0.1;  // m

/// Averages a radar's detections of each standing target.
class TargetMap {
 public:
  void add(const Scan& scan, const SimulatedNoise& noise) {
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      if (std::abs(scan.doppler[i]) < 3 * noise.doppler) add({scan.x[i], scan.y[i]}, noise);
    }
  }

  std::vector<Vec2> targets() const {
    std::vector<Vec2> means;
    for (const Cluster& cluster : clusters_) {
      if (cluster.count >= kFewestSightings) means.push_back(cluster.mean);
    }
    return means;
  }

 private:
  struct Cluster {
    Vec2 mean;
    double count = 0;
  };

  void add(Vec2 point, const SimulatedNoise& noise) {
    const double range = length(point);
    Cluster* nearest = nullptr;
    double least = square(4.5);  // standard deviations
    for (Cluster& cluster : clusters_) {
      const double distance = square((dot(point, cluster.mean) / range - range) / noise.range) +
                              square(cross(point, cluster.mean) / square(range) / noise.azimuth);
      if (distance >= least) continue;
      least = distance;
      nearest = &cluster;
    }
    if (nearest == nullptr) nearest = &clusters_.emplace_back();
    nearest->mean += (point - nearest->mean) / ++nearest->count;
  }

  std::vector<Cluster> clusters_;
};

/// Each holds one target in the first radar's frame and in the second's.
using Matches = std::vector<std::pair<Vec2, Vec2>>;

Matches match_targets(const SimulateOptions& scene) {
  std::vector<TargetMap> maps(2);
  simulate(scene, [&](const SimulatedScan& output) {
    maps[output.radar].add(output.scan, scene.radars[output.radar].noise);
  });
  const Mount truth = true_mount(scene, 1);
  const std::vector<Vec2> firsts = maps[0].targets();
  Matches matches;
  for (const Vec2 second : maps[1].targets()) {
    const Vec2 expected = position_of(truth) + turn(truth.yaw) * second;
    const auto distance = [&](Vec2 first) { return length(first - expected); };
    const auto nearest = std::ranges::min_element(firsts, {}, distance);
    if (nearest != firsts.end() && distance(*nearest) < kMatchDistance) {
      matches.emplace_back(*nearest, second);
    }
  }
  return matches;
}

// The rigid motion of least squares, in closed form.
MountError align(const Matches& matches, const Mount& truth) {
  if (matches.size() < 2) return {};
  Vec2 first_mean;
  Vec2 second_mean;
  for (const auto& [first, second] : matches) {
    first_mean += first / static_cast<double>(matches.size());
    second_mean += second / static_cast<double>(matches.size());
  }
  Vec2 correlation;
  for (const auto& [first, second] : matches) {
    correlation += (first - first_mean) * std::conj(second - second_mean);
  }
  const double yaw = std::arg(correlation);
  return {.yaw = degrees(std::abs(wrap_angle(yaw - truth.yaw))),
          .position = length(first_mean - turn(yaw) * second_mean - position_of(truth))};
}

SimulateOptions overlapping_pair(double overlap, std::uint64_t seed) {
  SimulateOptions drive{.radars = pair_rig(), .seed = seed};
  drive.radars[0].mount.yaw = (drive.radars[0].field_of_view - overlap) / 2;
  drive.radars[1].mount.yaw = -drive.radars[0].mount.yaw;
  return drive;
}

std::size_t count_solved(const std::vector<MountError>& errors) {
  return std::ranges::count_if(errors, [](const auto& one) { return one.position != kNoAnswer; });
}

void append_summary(std::vector<MountError> errors, std::vector<std::string>& cells) {
  cells.push_back(percent(count_solved(errors), errors.size()));
  std::erase_if(errors, [](const MountError& one) { return one.position == kNoAnswer; });
  for (const auto field : {&MountError::yaw, &MountError::position}) {
    cells.push_back(number(errors.empty() ? kNoAnswer : median(column(errors, field)), 3));
  }
}

}  // namespace

void standing_alignment(Section& section) {
  const std::size_t trials = section.trials(25, 1);
  section.table({"overlap of the views", "standing: solved", "yaw (°)", "position (m)",
                 "driving: solved", "yaw (°)", "position (m)"});
  std::size_t solved = 0;
  std::size_t driven = 0;
  for (const double overlap : {90, 30, 10, 0}) {
    std::vector<std::string> cells{number(overlap, 0) + "°"};
    const auto standing = run_trials(trials, [&](std::size_t seed) {
      SimulateOptions scene = overlapping_pair(radians(overlap), seed);
      scene.trajectory = Trajectory::standstill;
      scene.duration = 5;
      return align(match_targets(scene), true_mount(scene, 1));
    });
    const auto driving = run_trials(trials, [&](std::size_t seed) {
      const SimulateOptions drive = overlapping_pair(radians(overlap), seed);
      const Calibration result = calibrate(simulate_recording(drive), trial_options());
      return error_of(result.radars[1], true_mount(drive, 1));
    });
    append_summary(standing, cells);
    append_summary(driving, cells);
    section.row(cells);
    solved += count_solved(driving);
    driven += trials;
  }
  section.expect_share("98% of the drives give a position", share(solved, driven), driven, 0.98);
}

}  // namespace radarcal::experiments
