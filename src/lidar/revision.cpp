#include "lidar/revision.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "lidar/placement.hpp"
#include "lidar/view.hpp"
#include "refine/merge.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/parallel.hpp"
#include "support/priors.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal::lidar {
namespace {

// A direction counts as undetermined where the motion's standard deviation exceeds the floor's by
// this factor.
constexpr double kClearlyWider = 1.5;
// The share of the floor's variance that comes from the lidar and the scene, and so is common to
// all radars.
constexpr double kSharedFloor = 0.5;

// One radar, and the directions in which the motion leaves its mount undetermined.
struct AlignmentTask {
  std::size_t radar = 0;
  Rigid fitted;
  Rigid start;
  Unknown unknown = Unknown::height;
  Matrix free;     // a change of the mount in each column
  Matrix amounts;  // takes a change to its amounts of those
  Placement placement = {};
};

JointPosterior::Function amount_of(const Vector6& weights, const Rigid& from, const Signals& drives,
                                   std::size_t radar) {
  return [weights, from, &drives, radar](const Parameters& parameters) {
    return weights.dot(change_between(from, mount_of(parameters, drives, radar)));
  };
}

Smear worst_smear(const Recording& recording) {
  Smear worst;
  for (const Drive& drive : recording.drives) {
    if (!drive.lidar) continue;
    worst.position = std::max(worst.position, drive.lidar->smear.position);
    worst.angle = std::max(worst.angle, drive.lidar->smear.angle);
  }
  return worst;
}

AlignmentTask task_for(const JointPosterior& posterior, const Signals& drives, std::size_t radar,
                       const Matrix6& floor) {
  constexpr double kWithinKernel = 0.3;  // m
  constexpr double kBeyondSearch = 2;    // m
  const Rigid fitted = mount_of(posterior.parameters(), drives, radar);
  std::vector<JointPosterior::Function> functions;
  for (Index k = 0; k < 6; ++k)
    functions.push_back(amount_of(Vector6::Unit(k), fitted, drives, radar));
  const Matrix covariance = posterior.total(posterior.slopes(functions));
  AlignmentTask task{radar, fitted, fitted};
  if (!covariance.allFinite()) return task;
  const Eigensystem axes = eigensystem_of(covariance, floor);
  const Index undetermined = (axes.values.array() > square(kClearlyWider)).count();
  task.amounts = axes.vectors.rightCols(undetermined).transpose();
  task.free = product(floor, axes.vectors.rightCols(undetermined));

  const Matrix level = level_axes(up_of(posterior.parameters())).leftCols<2>();
  const Eigensystem across =
      eigensystem_of(between(level.transpose(), covariance.topLeftCorner(3, 3)));
  if (across.values[1] > square(kWithinKernel)) task.unknown = Unknown::position;
  // Where the motion hardly determines a coordinate, the search is centred on the lidar.
  for (Index k = 0; k < 2; ++k) {
    const Vector3 direction = product(level, across.vectors.col(k));
    if (across.values[k] > square(kBeyondSearch))
      task.start.position -= direction.dot(fitted.position) * direction;
  }
  return task;
}

// Of all radars that were found. `about` gets the radar that each row is of.
refine::Measurement measurement_of(std::vector<AlignmentTask>& tasks, const Signals& drives,
                                   const Matrix6& floor, std::vector<AlignmentTask*>& about) {
  Index count = 0;
  for (const AlignmentTask& one : tasks)
    count += is_placed(one.placement.match) ? one.amounts.rows() : 0;
  refine::Measurement measurement{{}, Vector(count), Matrix::Zero(count, count)};
  Matrix amounts(count, 6);
  for (AlignmentTask& one : tasks) {
    if (!is_placed(one.placement.match)) continue;
    const Index first = std::ssize(about);
    const Index rows = one.amounts.rows();
    const Alignment& alignment = one.placement.alignment;
    amounts.middleRows(first, rows) = one.amounts;
    measurement.values.segment(first, rows) =
        product(one.amounts, change_between(one.fitted, alignment.placing.mount));
    measurement.covariance.block(first, first, rows, rows) =
        alignment.covariance + (1 - kSharedFloor) * between(one.amounts, floor);
    for (Index k = 0; k < rows; ++k) {
      measurement.functions.push_back(amount_of(one.amounts.row(k), one.fitted, drives, one.radar));
      about.push_back(&one);
    }
  }
  if (count > 0) measurement.covariance += kSharedFloor * between(amounts, floor);
  return measurement;
}

// A revision is linear in the parameters, but a large roll about the road is not linear in a
// radar's angles. So the radar's own parameters are set to where the first-order change of its
// mount leads.
void straighten(const Parameters& before, const Signals& drives, std::size_t radar,
                JointPosterior& posterior) {
  constexpr double kSmall = 1e-5;
  std::vector<std::size_t> own;
  own.reserve(kMountFields.size());
  for (const Field& field : kMountFields)
    own.push_back(posterior.include(field, Block::radar(radar)));
  Parameters near = before;
  for (std::size_t i = 0; i < near.size(); ++i)
    near[i].value = std::lerp(before[i].value, posterior.parameters()[i].value, kSmall);
  const Rigid start = mount_of(before, drives, radar);
  const Rigid aim = changed(start, change_between(start, mount_of(near, drives, radar)) / kSmall);

  const Parameters& after = posterior.parameters();
  const Rigid on_platform = Rigid{rotation_of(after, kPoses), position_of(after, kPoses)} * aim;
  const Matrix3 fixed = base_rotation_of(after, Sensor::radar(radar)) *
                        levelling_of(first_track(drives, radar).options);
  Vector6 step;
  step << on_platform.position, rpy_of(on_platform.rotation * fixed.transpose());
  for (Index k = 0; k < 6; ++k) {
    step[k] -= after[own[k]].value;
    if (k >= 3) step[k] = wrap_angle(step[k]);
  }
  posterior.revise(own, step, Matrix(0, 6), {Matrix::Zero(6, 6), Matrix::Zero(6, 6)});
}

// (rad/s)^2: the mean square of the lidar's turning about level axes.
double tilting_power(const Signals& drives, const Vector3& up) {
  double sum = 0;
  double count = 0;
  for (const DriveSignals& drive : drives) {
    const Series& turning = drive.of(turning_of(kPoses));
    for (const Sample& sample : turning.samples()) {
      const std::optional<Reading> rate = turning.read(sample.time, kWindow);
      if (!rate) continue;
      sum += (rate->value - up.dot(rate->value) * up).squaredNorm();
      ++count;
    }
  }
  return count > 0 ? sum / count : 0;
}

// m: a standard deviation to add to the lidar's height over the radars. Noise in the odometry's
// tilt is an error in the regressor, and attenuates a height by its share of all tilting. Errors
// that are correlated with the motion bias it by up to three of its standard deviations.
double height_error(const RigEstimate& estimate, const Signals& drives) {
  constexpr double kTiltNoise = 0.005;  // rad/s: 0.03 degrees a sweep, as on a real drive
  constexpr double kLargestBias = 0.3;  // m
  double sigma = HUGE_VAL;
  for (const std::size_t radar : estimate.solution.placed_radars()) {
    sigma = std::min(sigma, sigma_of(estimate.posterior.of([&](const Parameters& p) {
                       return p.get(kZ, Block::radar(radar)) - p.get(kZ, {kPoses});
                     })));
  }
  const double power = tilting_power(drives, up_of(estimate.posterior.parameters()));
  const double shrinkage =
      usual::kHeight * square(kTiltNoise) / std::max(power, square(kTiltNoise));
  return std::sqrt(
      std::max(square(std::min(2 * sigma, kLargestBias)), square(shrinkage) - square(sigma)));
}

}  // namespace

JointPosterior with_odometry_errors(const RigEstimate& estimate, const Recording& recording,
                                    const Signals& drives) {
  // Systematic errors of the odometry, from planes through a few noisy points and from the
  // constant-twist model.
  constexpr double kPositionError = 0.01;  // m
  constexpr double kAngleError = radians(0.02);
  JointPosterior posterior = estimate.posterior;
  posterior.consider(kZ, {kPoses}, height_error(estimate, drives));
  const Smear smear = worst_smear(recording);
  for (const Field& field : kMountFields) {
    posterior.consider(field, {kPoses},
                       field.is_length ? std::hypot(kPositionError, smear.position)
                                       : std::hypot(kAngleError, smear.angle));
  }
  for (std::size_t d = 0; d < recording.drives.size(); ++d) {
    if (recording.drives[d].lidar && posterior.parameters().is_free(kClockOffset, {kPoses, d}))
      posterior.consider(kClockOffset, {kPoses, d}, recording.drives[d].lidar->smear.time);
  }
  return posterior;
}

Revision revise_on_points(const Recording& recording, const Signals& drives,
                          const RigEstimate& estimate, const std::vector<std::size_t>& radars,
                          int threads) {
  Revision revision{estimate.posterior};
  JointPosterior& posterior = revision.posterior;
  const Vector3 up = up_of(posterior.parameters());
  const Smear smear = worst_smear(recording);
  Matrix6 floor = floor_of(up);
  floor.diagonal().head<3>().array() += square(smear.position);
  floor.diagonal().tail<3>().array() += square(smear.angle);

  std::vector<AlignmentTask> tasks;
  for (const std::size_t radar : radars) {
    AlignmentTask task = task_for(posterior, drives, radar, floor);
    if (task.free.cols() > 0) tasks.push_back(std::move(task));
  }
  if (tasks.empty()) return revision;
  const View view(recording, drives, &estimate, up);
  std::vector<Detections> detections;
  detections.reserve(tasks.size());
  for (const AlignmentTask& one : tasks) detections.push_back(view.detections_of(one.radar));
  parallel_for(tasks.size(), threads, [&](std::size_t k) {
    AlignmentTask& one = tasks[k];
    one.placement = place_radar(detections[k], one.start, one.free, up, one.unknown);
  });

  std::vector<AlignmentTask*> about;
  const refine::Measurement measurement = measurement_of(tasks, drives, floor, about);
  if (!about.empty()) {
    for (const Index row : refine::contradictions(measurement, posterior))
      about[row]->placement.match = Match::contradicts;
    std::vector<Index> kept(about.size());
    std::iota(kept.begin(), kept.end(), 0);
    std::erase_if(kept, [&](Index row) { return !is_placed(about[row]->placement.match); });
    std::vector<std::size_t> moved;
    for (const Sensor sensor : estimate.solution.mounted_sensors()) {
      for (const Field& field : kMountFields) moved.push_back(posterior.include(field, {sensor}));
    }
    const Parameters before = posterior.parameters();
    refine::take_more_precise(measurement.rows(kept), moved, posterior);
    for (const AlignmentTask& one : tasks) {
      if (is_placed(one.placement.match)) straighten(before, drives, one.radar, posterior);
    }
  }
  for (const AlignmentTask& one : tasks)
    revision.verdicts.push_back({one.radar, one.placement.match});
  return revision;
}

}  // namespace radarcal::lidar
