#include "model/noise.hpp"

#include <algorithm>
#include <cmath>

#include "model/elimination.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kOtherSources = 4;
constexpr double kLeastVariance = 1e-12;  // (m/s)^2
constexpr std::size_t kEnoughForMedian = 400;

}  // namespace

Noise::Noise(const Instants& instants)
    : radars_(instants.radars), white_(radars_ + kOtherSources, 0), level_(white_.size(), 1) {
  std::vector<std::vector<double>> variances(white_.size());
  for (const Observation& observation : instants.observations) {
    variances[group_of(observation.source, observation.radar)].push_back(
        observation.reading.covariance.mean_variance());
  }
  for (std::size_t group = 0; group < white_.size(); ++group) {
    white_[group] = median(std::move(variances[group]));
  }
  // These two are compared with the radars' velocities, so they start as uncertain as those.
  white_[group_of(Source::no_side_slip)] = square(typical_sigma());
  white_[group_of(Source::wheel_speed)] += square(typical_sigma());
  std::vector<double> speeds;
  speeds.reserve(instants.list.size());
  for (const Instant& instant : instants.list) speeds.push_back(instant.speed);
  typical_speed_ = std::max(median(std::move(speeds)), kLeastSpeed);
}

std::size_t Noise::group_of(Source source, std::size_t radar) const {
  return source == Source::radar ? radar : radars_ + static_cast<std::size_t>(source) - 1;
}

double Noise::sigma(std::size_t radar) const { return std::sqrt(level_[radar] * white_[radar]); }
double Noise::white_sigma(std::size_t radar) const { return std::sqrt(white_[radar]); }
double Noise::inflation(Source source) const { return std::sqrt(level_[group_of(source)]); }

double Noise::typical_sigma() const {
  std::vector<double> sigmas;
  for (std::size_t radar = 0; radar < radars_; ++radar) {
    if (white_[radar] > 0) sigmas.push_back(sigma(radar));
  }
  return std::max(median(std::move(sigmas)), std::sqrt(kLeastVariance));
}

double Noise::drift_sigma() const {
  constexpr double kByChance = 1.3 * 1.3;
  std::vector<double> variances;
  for (std::size_t radar = 0; radar < radars_; ++radar) {
    if (white_[radar] > 0) variances.push_back((level_[radar] - kByChance) * white_[radar]);
  }
  return std::sqrt(std::max(median(std::move(variances)), 0.0));
}

void Noise::apply(Model& model) const {
  model.whitening.resize(model.instants.observations.size());
  for (const Instant& instant : model.instants.list) {
    const double growth = (0.5 + square(instant.speed / typical_speed_)) / 1.5;
    for (std::size_t i = instant.first; i < instant.first + instant.count; ++i) {
      const Observation& observation = model.instants.observations[i];
      const std::size_t group = group_of(observation.source, observation.radar);
      const double level = level_[group];
      const Sym2& white = observation.reading.covariance;
      Sym2 covariance = level * white;
      if (observation.source == Source::radar && level > 1) {
        // What is not white follows the scan's geometry in part, and the speed in part.
        covariance = white + (level - 1) / 2 * (white + Sym2::isotropic(growth * white_[group]));
      } else if (observation.source >= Source::wheel_speed) {
        covariance = Sym2::isotropic(level * growth * white_[group]);
      }
      model.whitening[i] = (covariance + Sym2::isotropic(kLeastVariance / 100)).whitening();
    }
  }
}

double Noise::update(const Model& model, const Parameters& parameters,
                     const std::vector<double>& weights) {
  constexpr double kLeastRedundancy = 1e-6;
  std::vector<std::vector<double>> ratios(level_.size());
  Eliminator eliminator(model, parameters, weights);
  const std::size_t stride = model.instants.list.size() / kEnoughForMedian + 1;
  for (std::size_t j = 0; j < model.instants.list.size(); j += stride) {
    const Instant& instant = model.instants.list[j];
    eliminator.solve(instant);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const double redundancy = eliminator.redundancy(i);
      if (redundancy < kLeastRedundancy) continue;
      const Observation& observation = model.instants.observations[instant.first + i];
      // The median of a chi-square over its mean, for one and for two degrees of freedom.
      const double expected =
          observation.source == Source::radar && instant.count > 2 ? 0.6 : 0.455;
      ratios[group_of(observation.source, observation.radar)].push_back(
          std::norm(eliminator.residual(i)) / (redundancy * expected));
    }
  }
  const std::vector<double> before = level_;
  for (std::size_t group = 0; group < level_.size(); ++group) {
    if (ratios[group].empty()) continue;
    // Radars' errors leak into a yaw rate's residual. Were it blamed for them, it would lose its
    // hold on straight road, so it is doubted only when it is grossly off.
    const bool is_yaw_rate =
        group == group_of(Source::own_yaw_rate) || group == group_of(Source::gyro);
    level_[group] *= median(std::move(ratios[group])) / (is_yaw_rate ? 6 : 1);
  }
  bound_levels();
  double largest_change = 1;
  for (std::size_t group = 0; group < level_.size(); ++group) {
    if (white_[group] == 0) continue;
    const double change = level_[group] / before[group];
    largest_change = std::max({largest_change, change, 1 / change});
  }
  return largest_change;
}

void Noise::bound_levels() {
  // Left alone, one source would come to be trusted absolutely and its residuals would vanish.
  double highest = 0;
  for (std::size_t radar = 0; radar < radars_; ++radar) {
    if (white_[radar] == 0) continue;
    level_[radar] = std::max(level_[radar], kLeastVariance / white_[radar]);
    highest = std::max(highest, level_[radar]);
  }
  const double least_level = std::min(1.0, highest);
  const double least_variance = square(typical_sigma()) / 6;
  for (std::size_t group = 0; group < level_.size(); ++group) {
    if (white_[group] == 0) continue;
    level_[group] = std::max(level_[group], least_level);
    if (group < radars_ ? highest > 1 : group >= group_of(Source::wheel_speed)) {
      level_[group] = std::max(level_[group], least_variance / white_[group]);
    }
  }
}

}  // namespace radarcal
