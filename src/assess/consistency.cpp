#include "assess/consistency.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/elimination.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// m/s per instant: how far a radar swings away from its usual line; zero unless it clearly does.
std::vector<double> swings_of(const Misses& radar, double least, std::size_t instants) {
  UsualLine usual;
  for (const Vector2& velocity : radar.velocities) usual.add(velocity);
  const Vector2 line = usual.forward();
  std::vector<double> sideways;
  sideways.reserve(radar.velocities.size());
  for (const Vector2& velocity : radar.velocities)
    sideways.push_back(std::abs(cross(line, velocity)));
  least = std::max(least, 0.4 * quantile(sideways, 0.98));
  std::vector<double> swings(instants, 0);
  for (std::size_t i = 0; i < sideways.size(); ++i) {
    if (sideways[i] > least) swings[radar.instants[i]] = sideways[i];
  }
  return swings;
}

// On straight road any two cars agree, if a difference of speed is read as turning. So the test is
// in the turns: the share of some radar's swings that `radar` misses by.
double missed_share_of_turns(const Misses& radar, const std::vector<double>& swings, double noise) {
  constexpr std::size_t kOneTurn = 6;
  std::vector<double> shares;
  for (std::size_t i = 0; i < radar.instants.size(); ++i) {
    const double swing = swings[radar.instants[i]];
    if (swing > 0) shares.push_back((radar.sizes[i] - noise) / swing);
  }
  return shares.size() < kOneTurn ? 0 : median(std::move(shares));
}

// (m/s)^2. Half the difference of two radars' squared speeds is the sideways acceleration times
// their distance across the path. This is its size in the harder turns.
double implied_cornering(const Instants& instants, std::size_t a, std::size_t b) {
  std::vector<double> sizes;
  for (std::size_t j = 0; j < instants.list.size(); j += instants.list.size() / 200 + 1) {
    const Reading* first = instants.velocity(instants.list[j], a);
    const Reading* second = instants.velocity(instants.list[j], b);
    if (first == nullptr || second == nullptr) continue;
    sizes.push_back(std::abs(first->value.squaredNorm() - second->value.squaredNorm()) / 2);
  }
  return quantile(std::move(sizes), 0.85);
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

std::vector<Misses> misses_of(const Solution& solution) {
  const Instants& instants = solution.model.instants;
  std::vector<Misses> misses(instants.radars);
  Eliminator eliminator(solution.model, solution.parameters, solution.weights);
  const auto stride = static_cast<std::size_t>(instants.list.size() / 600 + 1);
  for (std::size_t j = 0; j < instants.list.size(); j += stride) {
    const Instant& instant = instants.list[j];
    if (instant.speed < 0.3 * solution.noise.typical_speed()) continue;
    eliminator.solve(instant);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Observation& observation = instants.observations[instant.first + i];
      if (!observation.is_radar()) continue;
      const Vector2 miss = eliminator.miss(i).head<2>();
      misses[observation.radar()].angles.push_back(cross(observation.reading.xy(), miss) /
                                                   square(instant.speed));
      misses[observation.radar()].sizes.push_back(miss.norm());
      misses[observation.radar()].velocities.push_back(observation.reading.xy());
      misses[observation.radar()].instants.push_back(j);
    }
  }
  return misses;
}

std::optional<MountChange> find_mount_change(const std::vector<Misses>& misses) {
  std::optional<MountChange> change;
  double largest = 0;
  for (std::size_t radar = 0; radar < misses.size(); ++radar) {
    const auto [split, step] = largest_step(misses[radar].angles);
    if (step > largest) change = {radar, misses[radar].instants[split]};
    largest = std::max(largest, step);
  }
  return change;
}

std::optional<std::size_t> find_inconsistent(const Solution& solution,
                                             const std::vector<Misses>& all) {
  constexpr double kLongestPlatform = 30;   // m
  constexpr double kHardestCornering = 15;  // (m/s)^2: 0.75 g with radars 2 m apart
  const Noise& noise = solution.noise;
  // Two drives may well agree while both cruise, so it is the larger misses that tell.
  std::vector<double> misses(all.size());
  std::vector<double> of_placed;
  for (std::size_t radar = 0; radar < all.size(); ++radar) {
    misses[radar] = quantile(all[radar].sizes, 0.85);
    if (solution.placed[radar]) of_placed.push_back(misses[radar]);
  }
  if (of_placed.size() < 2) return std::nullopt;
  // Real radars mostly agree to 1% of the speed. A third one shows how well these ones can.
  const double speed = noise.typical_speed();
  const double allowed = of_placed.size() > 2
                             ? std::clamp(6 * quantile(of_placed, 0.4), 0.03 * speed, 0.12 * speed)
                             : 0.05 * speed;
  std::vector<std::vector<double>> swings;
  const std::size_t instants = solution.model.instants.list.size();
  for (std::size_t radar = 0; radar < all.size(); ++radar) {
    swings.push_back(swings_of(
        all[radar], std::max({0.2, 0.02 * speed, 8 * noise.white_sigma(radar)}), instants));
  }
  // Near the rear axle a radar hardly swings, so the size of a turn is the largest swing in it.
  for (std::size_t j = 0; j < instants; ++j) {
    double largest = 0;
    for (const std::vector<double>& turns : swings) largest = std::max(largest, turns[j]);
    for (std::vector<double>& turns : swings) turns[j] = turns[j] > 0 ? largest : 0;
  }
  std::optional<std::size_t> worst;
  double worst_excess = 1;
  for (std::size_t radar = 0; radar < all.size(); ++radar) {
    if (!solution.placed[radar]) continue;
    const double limit = std::max({allowed, 8 * noise.white_sigma(radar), 0.1});
    const double factor = solution.parameters.get(kSpeedFactor, Block::radar(radar));
    double excess =
        std::max(misses[radar] / limit, factor > 0 ? std::abs(std::log(factor)) / 0.1 : 1e9);
    // Against little turning, a long enough lever explains any difference of speed.
    const double lever = solution.metric ? radar_position(solution.parameters, radar).norm() : 0;
    excess = std::max({excess, lever / kLongestPlatform,
                       implied_cornering(solution.model.instants, solution.anchor, radar) /
                           (kHardestCornering + 0.01 * square(speed))});
    for (const auto& turns : swings) {
      // Two radars share a miss between them.
      excess =
          std::max(excess, missed_share_of_turns(all[radar], turns, 2 * noise.white_sigma(radar)) /
                               (of_placed.size() > 2 ? 0.35 : 0.2));
    }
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
  constexpr double kClearTurn = 0.05;  // rad/s: above a gyro's bias and the radars' errors
  // Medians, since one radar alone has stretches where its yaw rate is grossly wrong.
  std::vector<double> gains;
  for (const Sample& own : drive.of(kOwnYawRate).samples()) {
    const std::optional<Reading> gyro =
        drive.of(kYawRate).read(drive.clocks.of(kOdometry).stamp_of(own.time), kWindow);
    if (!gyro) continue;
    const double rate = own.value.x();
    const double least = std::max(kClearTurn, 5 * std::sqrt(own.covariance(0, 0)));
    if (std::abs(rate) > 2 * least || std::abs(gyro->value.x()) > least) {
      gains.push_back(gyro->value.x() / std::copysign(std::max(std::abs(rate), 1e-4), rate));
    }
  }
  if (gains.size() < 8) return std::nullopt;
  const double gain = median(gains);
  for (double& one : gains) one -= gain;
  return GyroComparison{gain, robust_sigma(std::move(gains)) < 0.4 * std::abs(gain)};
}

bool velocities_follow_gyro(const Instants& instants) {
  constexpr double kClearTurning = 0.03;  // rad/s RMS
  // The moments of a constant, the velocities and the yaw rate.
  const Index last = 2 * static_cast<Index>(instants.radars) + 1;
  Matrix moments = 1e-9 * Matrix::Identity(last + 1, last + 1);
  for (const Instant& instant : instants.list) {
    const Reading* gyro = instants.find(instant, kYawRate);
    if (gyro == nullptr) continue;
    Vector row = Vector::Unit(last + 1, 0);
    row[last] = gyro->value.x();
    for (const Observation& one : instants.of(instant)) {
      if (one.is_radar())
        row.segment<2>(2 * static_cast<Index>(one.radar()) + 1) = one.reading.xy();
    }
    moments += row * row.transpose();
  }
  const double turning = moments(last, last) - square(moments(0, last)) / moments(0, 0);
  const double unexplained = 1 / inverse_of(moments)(last, last);
  return turning <= square(kClearTurning) * moments(0, 0) || unexplained < 0.35 * turning;
}

std::vector<std::optional<double>> turn_from_nominal(const Solution& solution,
                                                     const NominalMounts& nominal,
                                                     std::size_t reference) {
  std::vector<std::optional<double>> turns(nominal.size());
  for (std::size_t radar = 0; radar < nominal.size(); ++radar) {
    const std::optional<Mount>& mount = nominal[radar];
    if (!mount || std::isnan(mount->yaw) || !solution.placed[radar]) continue;
    turns[radar] = radar_yaw(solution.parameters, radar) - mount->yaw;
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
