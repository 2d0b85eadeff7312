// Works out what the report draws.
#include <algorithm>
#include <cmath>

#include "assess/against_aid.hpp"
#include "assess/diagnostics.hpp"
#include "assess/limits.hpp"
#include "assess/quantities.hpp"
#include "cues/kept_scans.hpp"
#include "model/elimination.hpp"
#include "pipeline/describe/outcome.hpp"
#include "pipeline/describe/target_map.hpp"
#include "start/pair.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// All that is drawn from.
struct Scene {
  const Setup& setup;
  const Signals& drives;
  const OutputFrame& frame;
  const Calibration& result;
};

// The placed radars' nominal mounts in the anchor's frame; empty unless each has one.
Placements nominal_placements(const Scene& scene, const Solution& solution) {
  const std::optional<Mount>& anchor = scene.setup.nominal[solution.anchor];
  Placements placements(scene.setup.names.size());
  std::vector<Vector2> positions;
  bool has_positions = true;
  double overlap = 0;
  double power = 0;
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    if (!solution.placed[radar]) continue;
    const std::optional<Mount>& mount = scene.setup.nominal[radar];
    if (!mount || !anchor) return {};
    const Mount relative = relative_mount(*anchor, *mount);
    if (std::isnan(relative.yaw)) return {};
    const Vector2 position(relative.x, relative.y);
    placements[radar] = Placement{relative.yaw, position};
    // Mounts that give only yaws put their radars in one place.
    has_positions =
        has_positions && position.allFinite() && std::ranges::count(positions, position) == 0;
    positions.push_back(position);
    overlap += position.dot(radar_position(solution.parameters, radar));
    power += position.squaredNorm();
  }
  const double fitted_per_metre = solution.metric || power == 0 ? 1 : overlap / power;
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    std::optional<Placement>& placement = placements[radar];
    if (!placement) continue;
    placement->position = has_positions ? Vector2(fitted_per_metre * placement->position)
                                        : radar_position(solution.parameters, radar);
  }
  return placements;
}

// The rig as the user had it, or else as the median start has it.
Parameters rig_before(const Scene& scene, const Solution& solution, bool& is_nominal) {
  Parameters before = solution.parameters;
  if (!solution.level) return before;
  Placements placements = nominal_placements(scene, solution);
  is_nominal = !placements.empty();
  if (!is_nominal) {
    TurnValues turns;
    for (const Twist& twist : solution.twists()) turns.emplace_back(yaw_rate(twist));
    placements = median_placements(solution.model.instants, solution.anchor, turns);
  }
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    const std::optional<Placement>& placement = placements[radar];
    if (!placement) continue;
    before.set(kYaw, Block::radar(radar), placement->yaw);
    before.set(kSpeedFactor, Block::radar(radar), 1);
    set_radar_position(before, radar, placement->position);
  }
  return before;
}

// m/s: the RMS disagreement of the radars at the instant just solved.
double radar_residual(const Model& model, const Instant& instant, const Eliminator& eliminator) {
  double power = 0;
  double count = 0;
  for (std::size_t i = 0; i < instant.count; ++i) {
    if (!model.instants.observations[instant.first + i].is_radar()) continue;
    power += eliminator.miss(i).squaredNorm();
    ++count;
  }
  return std::sqrt(power / count);
}

class MomentFiller {
 public:
  MomentFiller(const Solution& solution, const Parameters& before)
      : solution_(solution),
        columns_(solution.columns()),
        unweighted_(solution.weights.size(), 1),
        after_(solution.model, solution.parameters, solution.weights),
        plain_after_(solution.model, solution.parameters, unweighted_),
        before_(solution.model, before, unweighted_) {}

  void fill(const Instant& instant, Diagnostics::Moment& moment) {
    for (Eliminator* eliminator : {&after_, &plain_after_, &before_}) eliminator->solve(instant);
    moment.turning = yaw_rate(after_.twist());
    moment.residual_before = radar_residual(solution_.model, instant, before_);
    moment.residual_after = radar_residual(solution_.model, instant, plain_after_);
    const auto weights = std::span(solution_.weights).subspan(instant.first, instant.count);
    moment.use =
        std::ranges::min(weights) < 0.3 ? Diagnostics::Use::rejected : Diagnostics::Use::used;
    const Vector power =
        after_.projected_jacobian(columns_, after_.twist()).rowwise().squaredNorm();
    for (Index local = 0; local < power.size(); ++local) {
      const std::string_view name =
          solution_.parameters[columns_.parameter(columns_.of_drive(instant.drive)[local])]
              .field.name;
      if (name == kYaw.name) moment.yaw_information += power[local];
      if (name == kX.name || name == kY.name) moment.position_information += power[local];
    }
  }

 private:
  const Solution& solution_;
  Columns columns_;
  std::vector<double> unweighted_;
  Eliminator after_;
  Eliminator plain_after_;
  Eliminator before_;
};

// Each radar's velocity beside what an aid makes it. `shifts` take each drive to the timeline.
std::vector<Diagnostics::Comparison> comparisons_of(const Scene& scene, const Solution& solution,
                                                    const std::vector<double>& shifts) {
  const bool by_imu = !solution.has_aid(kPoses) || scene.frame.frame == Frame::imu;
  const auto compared = compare_with_aid(solution, by_imu ? kImu : kPoses);
  std::vector<Diagnostics::Comparison> comparisons;
  for (std::size_t radar = 0; radar < compared.size(); ++radar) {
    if (compared[radar].empty()) continue;
    const auto as_drawn = [&](const Vector3& velocity) {
      const Eigen::Vector3f own =
          (scene.frame.levelling[radar].transpose() * velocity).cast<float>();
      return std::array{own.x(), own.y(), own.z()};
    };
    comparisons.push_back({scene.setup.names[radar]});
    for (const ComparedVelocity& one : compared[radar]) {
      comparisons.back().points.push_back(
          {one.time + shifts[one.drive], as_drawn(one.measured.value), as_drawn(one.predicted)});
    }
  }
  return comparisons;
}

void normalise(std::vector<Diagnostics::Moment>& timeline, double Diagnostics::Moment::*share) {
  double total = 0;
  for (const Diagnostics::Moment& moment : timeline) total += moment.*share;
  for (Diagnostics::Moment& moment : timeline) moment.*share /= total > 0 ? total : 1;
}

std::vector<Diagnostics::Moment> timeline_of(const Scene& scene, const Solution* solution,
                                             const Parameters& before,
                                             std::vector<double>& shifts) {
  Sampling sampling;
  sampling.keep_all = true;
  const Instants all = solution != nullptr
                           ? sample_instants(scene.drives, solution->clocks(), sampling)
                           : sample_instants(scene.drives, sampling);
  std::optional<MomentFiller> filler;
  std::span<const Instant> fitted;
  if (solution != nullptr) {
    filler.emplace(*solution, before);
    fitted = solution->model.instants.list;
  }
  std::vector<Diagnostics::Moment> timeline;
  for (const Instant& instant : all.list) {
    double& shift = shifts[instant.drive];
    if (timeline.empty() || timeline.back().drive != instant.drive) {
      shift = (timeline.empty() ? kWindow / 2 : timeline.back().time + kWindow) - instant.time;
    }
    Diagnostics::Moment moment{instant.drive, instant.time + shift, instant.speed};
    const auto is_behind = [&](const Instant& one) {
      return std::pair(one.drive, one.time) < std::pair(instant.drive, instant.time - kWindow / 4);
    };
    while (!fitted.empty() && is_behind(fitted.front())) fitted = fitted.subspan(1);
    if (filler && !fitted.empty() && fitted.front().drive == instant.drive &&
        fitted.front().time < instant.time + kWindow / 4) {
      filler->fill(fitted.front(), moment);
    } else {
      moment.use = instant.speed < 0.3 ? Diagnostics::Use::too_slow : Diagnostics::Use::no_data;
      const Reading* rate = all.find(instant, kOwnYawRate);
      if (rate != nullptr && scene.result.metric) moment.turning = rate->value.x();
    }
    timeline.push_back(moment);
  }
  normalise(timeline, &Diagnostics::Moment::yaw_information);
  normalise(timeline, &Diagnostics::Moment::position_information);
  return timeline;
}

std::optional<Diagnostics::CostSurface> cost_surface(const Scene& scene, const Solution& solution,
                                                     std::size_t radar) {
  const std::vector<VelocityPair> pairs =
      velocity_pairs(solution.model.instants, scene.frame.reference, radar);
  if (pairs.size() < kFewestUsefulInstants) return std::nullopt;
  const PairCost cost(pairs);
  Diagnostics::CostSurface surface{scene.setup.names[radar], 180, 90};
  for (std::size_t j = 0; j < surface.axis_cells; ++j) {
    for (std::size_t i = 0; i < surface.yaw_cells; ++i) {
      const PairMount mount{
          (static_cast<double>(i) + 0.5) * 2 * kPi / static_cast<double>(surface.yaw_cells) - kPi,
          (static_cast<double>(j) + 0.5) * kPi / static_cast<double>(surface.axis_cells)};
      surface.rms.push_back(static_cast<float>(std::sqrt(cost(mount))));
    }
  }
  std::vector<PairMount> minima = cost.minima();
  minima.resize(std::min<std::size_t>(minima.size(), 3));
  const RadarCalibration& result = scene.result.radars[radar];
  if (result.theta_ba) surface.yaw = -result.theta_ba->value;
  if (result.theta_t) surface.axis = wrap_axis(result.theta_t->value - kPi / 2);
  for (const PairMount& minimum : minima) {
    const bool is_answer =
        surface.yaw && std::abs(wrap_angle(minimum.yaw - *surface.yaw)) < radians(2) &&
        std::abs(axis_difference(minimum.axis, surface.axis.value_or(minimum.axis))) < radians(15);
    if (!is_answer) surface.rivals.push_back({minimum.yaw, minimum.axis});
  }
  return surface;
}

// Widens each step's interval by the variance that the result has from outside the fit, such as
// alternatives. What the whole drive does not determine is empty in every step.
void end_in(const Quantity& answer, std::size_t radar, Quantity RadarCalibration::*field,
            std::vector<Diagnostics::Progress>& progress) {
  const Estimate fitted = (progress.back().radars[radar].*field).value_or(Estimate{});
  for (Diagnostics::Progress& step : progress) {
    Quantity& quantity = step.radars[radar].*field;
    if (!answer) quantity.reset();
    if (!answer || !quantity) continue;
    const double more = std::max(0.0, square(half_width(*answer)) - square(half_width(fitted)));
    const double width = std::sqrt(square(half_width(*quantity)) + more);
    quantity = Estimate{quantity->value, quantity->value - width, quantity->value + width};
  }
  progress.back().radars[radar].*field = answer;
}

std::vector<Diagnostics::Progress> progress_of(const Scene& scene, const Solution& solution,
                                               const Vertical& vertical) {
  constexpr int kSteps = 12;
  std::vector<Diagnostics::Progress> progress;
  const std::vector<Instant>& list = solution.model.instants.list;
  const double step = solution.model.instants.sampling.scans_of
                          ? scene.drives.front().velocities[solution.anchor].period()
                          : kWindow;
  Solution part = solution;
  for (int i = kSteps; i > 0; --i) {
    const auto count = static_cast<std::size_t>(static_cast<double>(list.size()) *
                                                std::pow(1.0 * i / kSteps, 1.5));
    if (count < kFewestUsefulInstants) break;
    part.model.instants.list.resize(count);
    part.parameters = solution.parameters;
    Calibration partial;
    for (const std::string& name : scene.setup.names) partial.radars.push_back({name});
    if (i < kSteps) part = minimise_eliminated(std::move(part), 8, 0.1);
    partial = with_mounts(std::move(partial), part, JointPosterior(part), scene.frame);
    partial = within_limits(std::move(partial), scene.setup.options.limits, vertical);
    progress.insert(progress.begin(),
                    {static_cast<double>(count) * step, std::move(partial.radars)});
  }
  for (std::size_t radar = 0; radar < scene.setup.names.size() && !progress.empty(); ++radar) {
    using Radar = RadarCalibration;
    for (Quantity Radar::*field : {&Radar::yaw, &Radar::axis, &Radar::x, &Radar::y}) {
      end_in(scene.result.radars[radar].*field, radar, field, progress);
    }
  }
  return progress;
}

// The scan of median size among those that were solved on the move, or else among all.
void choose_typical_scan(const Track& track, Diagnostics::Radar& radar) {
  std::vector<std::pair<const Scan*, const EgoVelocity*>> solved;
  std::vector<std::pair<const Scan*, const EgoVelocity*>> others;
  for (const Scan& scan : track.samples) {
    const EgoVelocity* velocity = fitted_velocity(track, scan);
    (velocity != nullptr && std::hypot(velocity->vx, velocity->vy) > 0.3 ? solved : others)
        .emplace_back(&scan, velocity);
  }
  auto& pool = solved.empty() ? others : solved;
  if (pool.empty()) return;
  std::ranges::stable_sort(pool, {}, [](const auto& one) { return one.first->x.size(); });
  const auto& [scan, velocity] = pool[pool.size() / 2];
  radar.typical_scan = *scan;
  if (velocity != nullptr) radar.typical_velocity = *velocity;
}

Diagnostics::Radar describe_radar(const Scene& scene, std::size_t index) {
  Diagnostics::Radar radar{scene.setup.names[index]};
  std::vector<double> azimuths;
  std::vector<double> ranges;
  std::vector<double> variances;
  bool first = true;
  for (const DriveSignals& drive : scene.drives) {
    const Track* track = drive.tracks[index];
    if (track == nullptr) continue;
    if (std::exchange(first, false)) {
      radar.statistics = track->statistics;
      choose_typical_scan(*track, radar);
    } else {
      radar.statistics.scans += track->statistics.scans;
      radar.statistics.solved_scans += track->statistics.solved_scans;
      radar.statistics.detections += track->statistics.detections;
    }
    for (const Sample& sample : drive.velocities[index].samples())
      variances.push_back(planar_variance(sample.covariance));
    for (const Scan& scan : track->samples) {
      for (std::size_t i = 0; i < scan.x.size(); ++i) {
        azimuths.push_back(std::atan2(scan.y[i], scan.x[i]));
        ranges.push_back(std::hypot(scan.x[i], scan.y[i]));
      }
    }
  }
  radar.velocity_noise = std::sqrt(median(std::move(variances)));
  radar.min_azimuth = quantile(azimuths, 0.01);
  radar.max_azimuth = quantile(std::move(azimuths), 0.99);
  radar.max_range = quantile(std::move(ranges), 0.99);
  return radar;
}

}  // namespace

std::shared_ptr<const Diagnostics> diagnose(const Setup& setup, const Signals& drives,
                                            const Framed* framed, const Calibration& result) {
  const OutputFrame frame = framed != nullptr ? framed->frame : OutputFrame{};
  const Vertical vertical = framed != nullptr ? framed->vertical() : Vertical{};
  const Calibration limited = within_limits(result, setup.options.limits, vertical);
  const Scene scene{setup, drives, frame, limited};
  const Solution* solution = framed != nullptr ? &framed->estimate.solution : nullptr;
  auto diagnostics = std::make_shared<Diagnostics>();
  for (std::size_t radar = 0; radar < scene.setup.names.size(); ++radar) {
    diagnostics->radars.push_back(describe_radar(scene, radar));
  }
  const Parameters before = solution != nullptr
                                ? rig_before(scene, *solution, diagnostics->before_is_nominal)
                                : Parameters();
  std::vector<double> shifts(drives.size());
  diagnostics->timeline = timeline_of(scene, solution, before, shifts);
  if (solution == nullptr) return diagnostics;
  diagnostics->comparisons = comparisons_of(scene, *solution, shifts);
  if (!solution->level) return diagnostics;
  for (std::size_t radar = 0; radar < scene.setup.names.size(); ++radar) {
    if (radar == scene.frame.reference) continue;
    if (auto surface = cost_surface(scene, *solution, radar))
      diagnostics->cost_surfaces.push_back(std::move(*surface));
  }
  diagnostics->progress =
      progress_of(scene, framed->vehicle ? *framed->vehicle : *solution, vertical);
  add_target_map(drives, framed->estimate, before, *diagnostics);
  return diagnostics;
}

}  // namespace radarcal
