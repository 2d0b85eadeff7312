#include "assess/consistency.hpp"

#include <algorithm>
#include <cmath>

#include "model/elimination.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

struct Bearings {
  std::vector<double> errors;  // rad: how far the radar's velocity is turned from the fitted one
  std::vector<std::size_t> instants;
};

std::vector<Bearings> bearing_errors(const Solution& solution) {
  const Instants& instants = solution.model.instants;
  std::vector<Bearings> bearings(instants.radars);
  Eliminator eliminator(solution.model, solution.parameters, solution.weights);
  const auto stride = static_cast<std::size_t>(instants.list.size() / 600 + 1);
  for (std::size_t j = 0; j < instants.list.size(); j += stride) {
    const Instant& instant = instants.list[j];
    if (instant.speed < 0.3 * solution.noise.typical_speed()) continue;
    eliminator.solve(instant);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Observation& observation = instants.observations[instant.first + i];
      if (observation.source != Source::radar) continue;
      const Vec2 miss =
          solution.model.whitening[instant.first + i].inverse() * eliminator.residual(i);
      bearings[observation.radar].errors.push_back(cross(observation.reading.value, miss) /
                                                   square(instant.speed));
      bearings[observation.radar].instants.push_back(j);
    }
  }
  return bearings;
}

// Where the errors step, and by how much; zero unless it is far beyond their scatter and drift.
std::pair<std::size_t, double> largest_step(const std::vector<double>& errors) {
  constexpr std::size_t kShortestSide = 20;
  if (errors.size() < 2 * kShortestSide) return {};
  const double cap = 2 * std::max(quantile(errors, 0.98), -quantile(errors, 0.02));
  std::vector<double> sums = {0};
  for (const double error : errors) sums.push_back(sums.back() + std::clamp(error, -cap, cap));
  const auto count = static_cast<double>(errors.size());
  std::size_t split = kShortestSide;
  double best = 0;
  for (std::size_t i = kShortestSide; i + kShortestSide <= errors.size(); ++i) {
    const double share = static_cast<double>(i) / count;
    const double score = square(sums[i] - share * sums.back()) / (share * (1 - share));
    if (score > best) split = i;
    best = std::max(best, score);
  }
  const auto middle = errors.begin() + static_cast<std::ptrdiff_t>(split);
  std::array sides = {std::vector(errors.begin(), middle), std::vector(middle, errors.end())};
  const double step = std::abs(median(sides[1]) - median(sides[0]));
  double scatter = 0;
  for (std::vector<double>& side : sides) {
    const double centre = median(side);
    for (double& error : side) error -= centre;
    scatter = std::max(scatter, robust_sigma(side));
  }
  return {split, step > std::max(radians(0.4), 5 * scatter) ? step : 0};
}

}  // namespace

std::optional<MountChange> find_mount_change(const Solution& solution) {
  std::optional<MountChange> change;
  double largest = 0;
  const std::vector<Bearings> bearings = bearing_errors(solution);
  for (std::size_t radar = 0; radar < bearings.size(); ++radar) {
    const auto [split, step] = largest_step(bearings[radar].errors);
    if (step > largest) change = {radar, bearings[radar].instants[split]};
    largest = std::max(largest, step);
  }
  return change;
}

std::optional<std::size_t> find_inconsistent(const Solution& solution) {
  const Noise& noise = solution.noise;
  std::vector<double> sigmas;
  for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
    if (solution.placed[radar]) sigmas.push_back(noise.sigma(radar));
  }
  // Real radars agree to within 1% of the speed. Others show how well these ones can.
  const double allowed = sigmas.size() > 2
                             ? std::clamp(6 * quantile(sigmas, 0.4), 0.015 * noise.typical_speed(),
                                          0.06 * noise.typical_speed())
                             : 0.06 * noise.typical_speed();
  std::optional<std::size_t> worst;
  double worst_excess = 1;
  for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
    if (!solution.placed[radar] || sigmas.size() < 2) continue;
    const double limit = std::max({allowed, 4 * noise.white_sigma(radar), 0.03});
    const double factor = solution.parameters.speed_factor(radar);
    const double excess =
        std::max(noise.sigma(radar) / limit, factor > 0 ? std::abs(std::log(factor)) / 0.2 : 1e9);
    if (excess > worst_excess) worst = radar;
    worst_excess = std::max(worst_excess, excess);
  }
  return worst;
}

std::optional<std::size_t> find_mirrored(const Placements& regression) {
  std::optional<std::size_t> worst;
  double worst_ratio = 2.5;
  for (std::size_t radar = 0; radar < regression.size(); ++radar) {
    const std::optional<Placement>& placement = regression[radar];
    if (!placement) continue;
    const double ratio = placement->misfit / (placement->mirrored_misfit + 0.01);
    if (ratio > worst_ratio) worst = radar;
    worst_ratio = std::max(worst_ratio, ratio);
  }
  return worst;
}

std::optional<GyroComparison> compare_gyro(const DriveSignals& drive) {
  constexpr double kClearTurn = 0.03;  // rad/s: above a gyro's bias and the radars' errors
  double own_power = 0;
  double gyro_power = 0;
  double product = 0;
  std::size_t count = 0;
  const double offset = drive.clocks.offsets[drive.clocks.aiding()];
  for (const Sample& own : drive.own_yaw_rate.samples()) {
    const double rate = own.value.real();
    if (std::abs(rate) < std::max(kClearTurn, 5 * std::sqrt(own.covariance.xx))) continue;
    const std::optional<Reading> gyro = drive.gyro.read(own.time - offset, kWindow);
    if (!gyro) continue;
    own_power += square(rate);
    gyro_power += std::norm(gyro->value);
    product += rate * gyro->value.real();
    ++count;
  }
  if (count < 8) return std::nullopt;
  return GyroComparison{product / own_power, square(product) > 0.6 * own_power * gyro_power};
}

std::vector<std::optional<double>> turn_from_nominal(const Solution& solution,
                                                     const NominalMounts& nominal,
                                                     std::size_t reference) {
  std::vector<std::optional<double>> turns(nominal.size());
  for (std::size_t radar = 0; radar < nominal.size(); ++radar) {
    const std::optional<Mount>& mount = nominal[radar];
    if (mount && solution.placed[radar]) turns[radar] = solution.parameters.yaw(radar) - mount->yaw;
  }
  // The radar that is nearest to all the others stands for the rig.
  double common = 0;
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < turns.size(); ++i) {
    const std::optional<double>& candidate = turns[(reference + i) % turns.size()];
    if (!candidate) continue;
    double sum = 0;
    for (const std::optional<double>& other : turns) {
      sum += other ? std::abs(wrap_angle(*other - *candidate)) : 0;
    }
    if (sum < least - 1e-9) common = *candidate;
    least = std::min(least, sum);
  }
  for (std::optional<double>& one : turns) {
    if (one) one = wrap_angle(*one - common);
  }
  return turns;
}

}  // namespace radarcal
