// A pair's calibration from velocities, against the textbook Ceres batch.
#include <benchmark/benchmark.h>
#include <ceres/autodiff_cost_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <array>
#include <cmath>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/simulate.hpp"
#include "start/pair.hpp"
#include "support/angles.hpp"

namespace radarcal {
namespace {

constexpr double kRate = 14;  // Hz
constexpr double kYaw = 2.1;
constexpr double kAxis = 0.9;

// On the paper's trajectory, where the textbook batch finds the right answer too.
Recording drive_of(std::int64_t pairs) {
  SimulateOptions options;
  options.radars = {
      {.mount = {"a"}, .rate = kRate},
      {.mount = {"b", 2 * std::cos(kAxis), 2 * std::sin(kAxis), kYaw}, .rate = kRate}};
  options.trajectory = Trajectory::periodic;
  options.duration = static_cast<double>(pairs) / kRate;
  options.detections = false;
  return simulate_recording(options);
}

void report_errors(benchmark::State& state, double yaw, double axis) {
  state.counters["yaw_error_deg"] = std::abs(degrees(wrap_angle(yaw - kYaw)));
  state.counters["axis_error_deg"] = std::abs(degrees(axis_difference(axis, kAxis)));
}

struct TextbookResidual {
  VelocityPair pair;

  template <typename T>
  bool operator()(const T* motion, const T* mount, T* residual) const {
    const T x = motion[0] - motion[2] * sin(mount[1]);
    const T y = motion[1] + motion[2] * cos(mount[1]);
    const double weight = 1 / std::sqrt(pair.variance / 2);
    residual[0] = weight * (motion[0] - pair.a.x());
    residual[1] = weight * (motion[1] - pair.a.y());
    residual[2] = weight * (cos(mount[0]) * x + sin(mount[0]) * y - pair.b.x());
    residual[3] = weight * (cos(mount[0]) * y - sin(mount[0]) * x - pair.b.y());
    return true;
  }
};

// It is handed synchronised pairs, and keeps Ceres's default options.
void pair_textbook(benchmark::State& state) {
  const Recording recording = drive_of(state.range(0));
  const std::vector<Track>& tracks = recording.drives[0].radars;
  std::vector<VelocityPair> pairs;
  for (std::size_t j = 0; j < tracks[0].velocities.size(); ++j) {
    const EgoVelocity& a = tracks[0].velocities[j];
    const EgoVelocity& b = tracks[1].velocities[j];
    pairs.push_back({{a.vx, a.vy}, {b.vx, b.vy}, a.cov_xx + b.cov_xx});
  }
  std::array<double, 2> mount{};
  for ([[maybe_unused]] auto iteration : state) {
    const PairMount start = median_start(pairs);
    mount = {start.yaw, start.axis};
    std::vector<std::array<double, 3>> motions(pairs.size());
    ceres::Problem problem;
    for (std::size_t j = 0; j < pairs.size(); ++j) {
      motions[j] = {pairs[j].a.x(), pairs[j].a.y(), turning(pairs[j], start)};
      problem.AddResidualBlock(new ceres::AutoDiffCostFunction<TextbookResidual, 4, 3, 2>(
                                   new TextbookResidual{pairs[j]}),
                               nullptr, motions[j].data(), mount.data());
    }
    ceres::Solver::Options options;
    options.logging_type = ceres::SILENT;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem, &summary);
  }
  report_errors(state, mount[0], mount[1]);
}

void pair_calibrate(benchmark::State& state) {
  const Recording recording = drive_of(state.range(0));
  RadarCalibration b;
  for ([[maybe_unused]] auto iteration : state)
    b = calibrate(recording, {.motion = false, .threads = 1}).radars[1];
  report_errors(state, b.yaw.value_or(Estimate{}).value, b.axis.value_or(Estimate{}).value);
}

BENCHMARK(pair_textbook)->Arg(8400)->Arg(84000)->Unit(benchmark::kMillisecond);
BENCHMARK(pair_calibrate)->Arg(8400)->Arg(84000)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace radarcal
