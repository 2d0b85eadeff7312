#include "assess/consistency.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "model/elimination.hpp"
#include "recording/mounts.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/false_alarm.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// Of the speed: how far a radar's velocity may drift across its line of travel. Delphi's ESR has
// 10%.
constexpr double kLargestShare = 0.12;

// One radar at one instant, while the platform is well under way.
struct Miss {
  std::size_t instant = 0;
  double excess = 0;  // its miss, over the largest error that a real radar may have there
  double beyond = 0;  // m/s: its miss, less what its noise explains
  Vector2 velocity;
  Matrix2 noise;  // the measured covariance of that
};

// (m/s)^2: the largest errors that a real radar may have. Slow ones reach four times a scan's own
// noise, or 1% of the speed. One whose view is narrow or one-sided also drifts across its line of
// travel by several degrees. Along that line it may do the same, but two drives are told apart by
// their speeds, so there it must still follow most of their changes.
Matrix2 error_ceiling(const Reading& reading, double speed, double speed_variation) {
  constexpr double kWhiteSigmas = 15;  // of an instant, which averages about ten scans
  constexpr double kUsualShare = 0.025;
  constexpr double kShareOfVariation = 0.25;
  constexpr double kLeast = 0.1;  // m/s
  const double along =
      std::clamp(kShareOfVariation * speed_variation, kUsualShare * speed, kLargestShare * speed);
  const Vector2 travel = reading.xy().normalized();
  return square(kWhiteSigmas) * reading.covariance.topLeftCorner<2, 2>() +
         square(kLeast) * Matrix2::Identity() + square(along) * travel * travel.transpose() +
         square(kLargestShare * speed) * left_of(travel) * left_of(travel).transpose();
}

// Per radar.
std::vector<std::vector<Miss>> misses_of(const Solution& solution) {
  const Instants& instants = solution.instants();
  std::vector<std::vector<Miss>> misses(instants.radars);
  std::vector<double> speeds;
  speeds.reserve(instants.list.size());
  for (const Instant& instant : instants.list) speeds.push_back(instant.speed);
  const double variation = (quantile(speeds, 0.85) - quantile(speeds, 0.15)) / 2;
  Eliminator eliminator(solution.model, solution.parameters, solution.weights);
  for (std::size_t j = 0; j < instants.list.size(); j += instants.list.size() / 1200 + 1) {
    const Instant& instant = instants.list[j];
    if (instant.speed < 0.3 * solution.noise.typical_speed()) continue;
    eliminator.solve(instant);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Observation& observation = instants.observations[instant.first + i];
      if (!observation.is_radar()) continue;
      const Vector2 miss = eliminator.miss(i).head<2>();
      const Matrix2 ceiling =
          error_ceiling(observation.reading, solution.noise.typical_speed(), variation);
      const Matrix2 root =
          solution.model.whitening[instant.first + i].topLeftCorner<2, 2>().inverse();
      const double white = std::sqrt(miss.normalized().dot(
          observation.reading.covariance.topLeftCorner<2, 2>() * miss.normalized()));
      misses[observation.radar()].push_back({j, std::sqrt(miss.dot(ceiling.inverse() * miss)),
                                             miss.norm() - 2 * white, observation.reading.xy(),
                                             root * root.transpose()});
    }
  }
  return misses;
}

// m/s per instant: how far a radar swings away from its usual line; zero unless that is far beyond
// its own errors in that direction.
std::vector<double> swings_of(const std::vector<Miss>& radar, const Solution& solution) {
  UsualLine usual;
  for (const Miss& one : radar) usual.add(one.velocity);
  const Vector2 across = left_of(usual.forward());
  std::vector<double> sideways;
  sideways.reserve(radar.size());
  for (const Miss& one : radar) sideways.push_back(std::abs(across.dot(one.velocity)));
  const double least = std::max(0.2, 0.4 * quantile(sideways, 0.98));
  std::vector<double> swings(solution.instants().list.size(), 0);
  for (std::size_t i = 0; i < radar.size(); ++i) {
    const double sigma = std::sqrt(across.dot(radar[i].noise * across));
    if (sideways[i] >
        std::max({least, kFaultSigmas * sigma, kLargestShare * radar[i].velocity.norm()}))
      swings[radar[i].instant] = sideways[i];
  }
  return swings;
}

// On straight road any two cars agree, if a difference of speed is read as turning. So the test is
// in the turns: the share of some radar's swings that `radar` misses by.
double missed_share_of_turns(const std::vector<Miss>& radar, const std::vector<double>& swings) {
  constexpr std::size_t kOneTurn = 6;
  std::vector<double> shares;
  for (const Miss& one : radar) {
    if (swings[one.instant] > 0) shares.push_back(one.beyond / swings[one.instant]);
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

}  // namespace

std::optional<std::size_t> find_inconsistent(const Solution& solution) {
  constexpr double kLongestPlatform = 30;   // m
  constexpr double kHardestCornering = 15;  // (m/s)^2: 0.75 g with radars 2 m apart
  constexpr double kLargestScale = 0.1;     // no radar's Doppler is that far off
  if (solution.placed_count() < 2) return std::nullopt;
  const std::vector<std::vector<Miss>> all = misses_of(solution);
  std::vector<std::vector<double>> swings;
  swings.reserve(all.size());
  for (const std::vector<Miss>& radar : all) swings.push_back(swings_of(radar, solution));
  // Near the rear axle a radar hardly moves sideways, so a turn's size is the largest sideways
  // speed of any radar.
  for (std::size_t j = 0; j < solution.instants().list.size(); ++j) {
    double largest = 0;
    for (const std::vector<double>& turns : swings) largest = std::max(largest, turns[j]);
    for (std::vector<double>& turns : swings) turns[j] = turns[j] > 0 ? largest : 0;
  }
  // Two radars share a miss between them.
  const double largest_share = solution.placed_count() > 2 ? 0.35 : 0.2;
  std::optional<std::size_t> worst;
  double worst_excess = 1;
  for (std::size_t radar = 0; radar < all.size(); ++radar) {
    if (!solution.placed[radar]) continue;
    std::vector<double> excesses;
    for (const Miss& one : all[radar]) excesses.push_back(one.excess);
    const double factor = solution.parameters.get(kSpeedFactor, Block::radar(radar));
    // Against little turning, a long enough lever arm explains any difference of speed.
    const double lever = solution.metric ? radar_position(solution.parameters, radar).norm() : 0;
    const double cornering = implied_cornering(solution.instants(), solution.anchor, radar);
    // Two different drives may well agree while both cruise, so the test takes a high quantile of
    // the residuals.
    double excess =
        std::max({quantile(std::move(excesses), 0.85),
                  factor > 0 ? std::abs(std::log(factor)) / kLargestScale : HUGE_VAL,
                  lever / kLongestPlatform,
                  cornering / (kHardestCornering + 0.01 * square(solution.noise.typical_speed()))});
    for (const std::vector<double>& turns : swings) {
      excess = std::max(excess, missed_share_of_turns(all[radar], turns) / largest_share);
    }
    if (excess > worst_excess) worst = radar;
    worst_excess = std::max(worst_excess, excess);
  }
  return worst;
}

std::optional<std::size_t> find_mirrored(const Placements& regression, std::size_t anchor) {
  std::optional<std::size_t> worst;
  constexpr double kClearRatio = 2.5;
  double worst_ratio = kClearRatio;
  int lead = 0;  // of the radars that mirror the anchor over those that do not
  for (std::size_t radar = 0; radar < regression.size(); ++radar) {
    const std::optional<Placement>& placement = regression[radar];
    if (!placement) continue;
    const double ratio = placement->misfit / (placement->mirrored_misfit + 0.01);
    lead += ratio > kClearRatio ? 1 : -1;
    if (ratio > worst_ratio) worst = radar;
    worst_ratio = std::max(worst_ratio, ratio);
  }
  return lead > 0 ? anchor : worst;
}

std::optional<GyroComparison> compare_gyro(const DriveSignals& drive, Channel gyro, Channel known) {
  constexpr double kClearTurn = 0.05;  // rad/s: above a gyro's bias and the radars' errors
  // Medians, since one radar alone has stretches where its yaw rate is grossly wrong.
  std::vector<double> gains;
  for (const double stamp : drive.of(known).times_spaced_by(kWindow / 4)) {
    const double time = drive.clocks.of(known.sensor).time_of(stamp);
    const std::optional<Reading> own = drive.of(known).read(stamp, kWindow);
    const std::optional<Reading> read = drive.read(gyro, time, kWindow);
    if (!own || !read) continue;
    const double rate = own->value.x();
    const double least = std::max(kClearTurn, 5 * std::sqrt(own->covariance(0, 0)));
    if (std::abs(rate) > 2 * least || std::abs(read->value.x()) > least) {
      gains.push_back(read->value.x() / std::copysign(std::max(std::abs(rate), 1e-4), rate));
    }
  }
  if (gains.size() < 8) return std::nullopt;
  const double gain = median(gains);
  return GyroComparison{gain, robust_scatter(std::move(gains)) < 0.4 * std::abs(gain)};
}

bool velocities_follow_gyro(const Instants& instants, Channel channel) {
  constexpr double kClearTurning = 0.03;  // rad/s RMS
  // The moments of a constant, the velocities and the yaw rate.
  const Index last = 2 * static_cast<Index>(instants.radars) + 1;
  Matrix moments = 1e-9 * Matrix::Identity(last + 1, last + 1);
  for (const Instant& instant : instants.list) {
    const Reading* gyro = instants.find(instant, channel);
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

bool is_mirror_of_nominal(const Solution& solution, const NominalMounts& nominal) {
  constexpr double kRough = radians(10);  // by which a drawing may be off
  double as_given = 0;
  double mirrored = 0;
  for (std::size_t a = 0; a < nominal.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (!nominal[a] || !nominal[b] || !solution.placed[a] || !solution.placed[b]) continue;
      const double drawn = nominal[a]->yaw - nominal[b]->yaw;
      const double fitted = radar_yaw(solution.parameters, a) - radar_yaw(solution.parameters, b);
      if (std::isnan(drawn) || !is_in_a_level_frame(*nominal[a])) continue;
      as_given = std::max(as_given, std::abs(wrap_angle(fitted - drawn)));
      mirrored = std::max(mirrored, std::abs(wrap_angle(fitted + drawn)));
    }
  }
  return mirrored < kRough && as_given > 3 * kRough;
}

std::vector<std::optional<double>> turn_from_nominal(const Solution& solution,
                                                     const NominalMounts& nominal,
                                                     std::size_t reference) {
  std::vector<std::optional<double>> turns(nominal.size());
  for (std::size_t radar = 0; radar < nominal.size(); ++radar) {
    const std::optional<Mount>& mount = nominal[radar];
    if (!mount || std::isnan(mount->yaw) || !is_in_a_level_frame(*mount) || !solution.placed[radar])
      continue;
    turns[radar] = radar_yaw(solution.parameters, radar) - mount->yaw;
  }
  // The rig's common turn is the medoid of the radars' turns.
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
