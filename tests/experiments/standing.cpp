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

  std::vector<Vector2> targets() const {
    std::vector<Vector2> means;
    for (const Cluster& cluster : clusters_) {
      if (cluster.count >= kFewestSightings) means.push_back(cluster.mean);
    }
    return means;
  }

 private:
  struct Cluster {
    Vector2 mean{0, 0};
    double count = 0;
  };

  void add(const Vector2& point, const SimulatedNoise& noise) {
    const double range = point.norm();
    Cluster* nearest = nullptr;
    double least = square(4.5);  // standard deviations
    for (Cluster& cluster : clusters_) {
      const double distance = square((point.dot(cluster.mean) / range - range) / noise.range) +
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
using Matches = std::vector<std::pair<Vector2, Vector2>>;

Matches match_targets(const SimulateOptions& scene) {
  std::vector<TargetMap> maps(2);
  simulate(scene, [&](const SimulatedScan& output) {
    maps[output.radar].add(output.scan, scene.radars[output.radar].noise);
  });
  const Mount truth = true_mount(scene, 1);
  const std::vector<Vector2> firsts = maps[0].targets();
  Matches matches;
  for (const Vector2& second : maps[1].targets()) {
    const Vector2 expected = position_of(truth) + rotated(second, truth.yaw);
    const auto distance = [&](const Vector2& first) { return (first - expected).norm(); };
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
  Vector2 first_mean(0, 0);
  Vector2 second_mean(0, 0);
  for (const auto& [first, second] : matches) {
    first_mean += first / static_cast<double>(matches.size());
    second_mean += second / static_cast<double>(matches.size());
  }
  Vector2 correlation(0, 0);
  for (const auto& [first, second] : matches) {
    const Vector2 from = second - second_mean;
    correlation += Vector2(from.dot(first - first_mean), cross(from, first - first_mean));
  }
  const double yaw = angle_of(correlation);
  return {.yaw = degrees(std::abs(wrap_angle(yaw - truth.yaw))),
          .position = (first_mean - rotated(second_mean, yaw) - position_of(truth)).norm()};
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
