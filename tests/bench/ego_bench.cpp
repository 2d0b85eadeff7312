// Ego-velocity against textbook RANSAC, on scans of 150 detections and on 3D ones of 5,000. 30% are
// outliers.
#include <benchmark/benchmark.h>

#include <Eigen/Core>
#include <Eigen/QR>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "../ego/scene.hpp"
#include "ego/tracker.hpp"
#include "radarcal/ego_velocity.hpp"
#include "radarcal/recording.hpp"
#include "recording/columns.hpp"

namespace radarcal::testing {
namespace {

constexpr double kScanPeriod = 0.072;
/// m/s: about three standard deviations of these scans' residuals.
constexpr double kTextbookThreshold = 0.25;

struct Case {
  Scene truth;
  Scan scan;
};

/// One period of a drive, so that it can be repeated.
std::vector<Case> make_drive(int stationary, int clutter, bool spatial = false) {
  constexpr int kScans = 250;
  Random random(1);
  std::vector<Case> drive;
  for (int i = 0; i < kScans; ++i) {
    const double phase = 2 * kPi * i / kScans;
    const Scene scene{.vx = 10 + 5 * std::sin(phase),
                      .vy = 2 * std::sin(3 * phase),
                      .stationary = stationary,
                      .clutter = clutter,
                      .half_height = spatial ? 0.2 : 0,
                      .elevation_noise = spatial ? radians(1) : 0};
    drive.push_back({scene, make_scan(scene, random, kScanPeriod * i)});
    if (!spatial) drive.back().scan.z.clear();
  }
  return drive;
}

std::optional<EgoVelocity> textbook_ransac(const Scan& scan, Random& random) {
  constexpr int kDraws = 100;
  const auto size = static_cast<std::uint32_t>(scan.x.size());
  const int dimensions = scan.z.empty() ? 2 : 3;
  Eigen::MatrixXd directions(size, dimensions);
  Eigen::VectorXd closing(size);
  for (std::uint32_t i = 0; i < size; ++i) {
    directions.row(i) = position_of(scan, i).normalized().head(dimensions);
    closing[i] = -scan.doppler[i];
  }
  const auto least_squares = [&](const std::vector<std::uint32_t>& rows) -> Eigen::VectorXd {
    const Eigen::MatrixXd chosen = directions(rows, Eigen::indexing::all);
    const Eigen::VectorXd speeds = closing(rows);
    return chosen.colPivHouseholderQr().solve(speeds);
  };
  std::vector<std::uint32_t> best;
  for (int draw = 0; draw < kDraws; ++draw) {
    std::vector<std::uint32_t> drawn(dimensions);
    for (std::uint32_t& row : drawn) row = random.below(size);
    const Eigen::VectorXd velocity = least_squares(drawn);
    const Eigen::VectorXd errors = (closing - directions * velocity).cwiseAbs();
    std::vector<std::uint32_t> inliers;
    for (std::uint32_t i = 0; i < size; ++i) {
      if (errors[i] < kTextbookThreshold) inliers.push_back(i);
    }
    if (inliers.size() > best.size()) best = inliers;
  }
  if (best.size() < 3) return std::nullopt;
  const Eigen::VectorXd velocity = least_squares(best);
  return EgoVelocity{.vx = velocity[0], .vy = velocity[1]};
}

/// Times one scan per iteration. Accuracy comes from a pass of its own, the same for each method.
template <typename Method>
void measure(benchmark::State& state, Method method, bool dense = false) {
  const std::vector<Case> drive = dense ? make_drive(3500, 1500, true) : make_drive(105, 45);
  double squares = 0;
  double solved = 0;
  for (const Case& item : drive) {
    if (const std::optional<EgoVelocity> velocity = method(item.scan)) {
      squares += std::pow(error_of(*velocity, item.truth), 2);
      ++solved;
    }
  }
  std::size_t next = 0;
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(method(drive[next++ % drive.size()].scan));
  }
  state.counters["rms_error_m_s"] = std::sqrt(squares / solved);
  state.counters["solved_share"] = solved / static_cast<double>(drive.size());
}

void ego_textbook(benchmark::State& state) {
  Random random(2);
  measure(state, [&](const Scan& scan) { return textbook_ransac(scan, random); });
}

void ego_one_scan(benchmark::State& state) {
  measure(state, [](const Scan& scan) { return estimate_ego_velocity(scan).velocity; });
}

void ego_in_a_track(benchmark::State& state) {
  ego::Tracker tracker("front", {});
  measure(state, [&](const Scan& scan) { return tracker.solve(scan).velocity; });
}

void ego_dense_textbook(benchmark::State& state) {
  Random random(2);
  measure(
      state, [&](const Scan& scan) { return textbook_ransac(scan, random); }, true);
}

void ego_dense(benchmark::State& state) {
  measure(
      state, [](const Scan& scan) { return estimate_ego_velocity(scan).velocity; }, true);
}

/// One radar's hour, with 100 detections a scan.
void track_of_an_hour(benchmark::State& state) {
  constexpr std::size_t kScans = 50'000;
  std::vector<Case> drive = make_drive(70, 30);
  for ([[maybe_unused]] auto iteration : state) {
    TrackBuilder builder("front");
    for (std::size_t i = 0; i < kScans; ++i) {
      Scan& scan = drive[i % drive.size()].scan;
      scan.time = kScanPeriod * static_cast<double>(i);
      builder.add(scan);
    }
    const Track track = builder.finish();
    state.counters["solved_share"] = static_cast<double>(track.velocities.size()) / kScans;
  }
}

BENCHMARK(ego_textbook)->Unit(benchmark::kMicrosecond);
BENCHMARK(ego_one_scan)->Unit(benchmark::kMicrosecond);
BENCHMARK(ego_in_a_track)->Unit(benchmark::kMicrosecond);
BENCHMARK(ego_dense_textbook)->Unit(benchmark::kMicrosecond);
BENCHMARK(ego_dense)->Unit(benchmark::kMicrosecond);
BENCHMARK(track_of_an_hour)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace radarcal::testing
