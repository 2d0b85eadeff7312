#include "assess/consistency.hpp"

#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {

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
