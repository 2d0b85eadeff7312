#include "model/noise.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "model/elimination.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kLeastVariance = 1e-12;  // (m/s)^2
constexpr std::size_t kEnoughForMedian = 400;

}  // namespace

Matrix3 whitening_of(const Matrix3& covariance, int rows) {
  Matrix3 padded = Matrix3::Identity();
  padded.topLeftCorner(rows, rows) = covariance.topLeftCorner(rows, rows);
  padded.diagonal().array() += kLeastVariance / 100;
  Matrix3 whitening = Matrix3(padded.llt().matrixL()).inverse();
  whitening.bottomRows(3 - rows).setZero();
  return whitening;
}

Noise::Level Noise::level_of(Channel channel) const {
  const auto found = levels_.find(channel);
  return found != levels_.end() ? found->second : Level{};
}

double Noise::white_sigma(std::size_t radar) const {
  return std::sqrt(level_of(Channel::radar(radar)).white);
}
double Noise::inflation(Channel channel) const { return std::sqrt(level_of(channel).factor); }
double Noise::sigma(std::size_t radar) const {
  return inflation(Channel::radar(radar)) * white_sigma(radar);
}

double Noise::typical_sigma() const {
  std::vector<double> sigmas;
  for (const auto& [channel, level] : levels_) {
    if (channel.source == Source::radar) sigmas.push_back(std::sqrt(level.factor * level.white));
  }
  return std::max(median(std::move(sigmas)), std::sqrt(kLeastVariance));
}

double Noise::drift_sigma() const {
  constexpr double kByChance = 1.3 * 1.3;
  std::vector<double> variances;
  for (const auto& [channel, level] : levels_) {
    if (channel.source == Source::radar)
      variances.push_back((level.factor - kByChance) * level.white);
  }
  return std::sqrt(std::max(median(std::move(variances)), 0.0));
}

void Noise::add_new_levels(const Model& model) {
  std::map<Channel, std::pair<Trust, std::vector<double>>> variances;
  for (std::size_t i = 0; i < model.factor_of.size(); ++i) {
    const Observation& observation = model.instants.observations[i];
    if (levels_.contains(observation.channel)) continue;
    auto& [trust, values] = variances[observation.channel];
    trust = model.factor(i).trust;
    values.push_back(observation.reading.covariance.diagonal().head(model.factor(i).rows).mean());
  }
  std::vector<double> of_radars;
  for (auto& [channel, entry] : variances) {
    levels_[channel] = {entry.first, median(std::move(entry.second))};
  }
  for (const auto& [channel, level] : levels_) {
    if (channel.source == Source::radar) of_radars.push_back(std::sqrt(level.white));
  }
  for (const auto& [channel, entry] : variances) {
    if (entry.first == Trust::like_radars) levels_[channel].white += square(median(of_radars));
  }
  if (typical_speed_ > 0) return;
  std::vector<double> speeds;
  speeds.reserve(model.instants.list.size());
  for (const Instant& instant : model.instants.list) speeds.push_back(instant.speed);
  typical_speed_ = std::max(median(std::move(speeds)), kLeastSpeed);
}

void Noise::apply(Model& model) {
  add_new_levels(model);
  model.whitening.resize(model.instants.observations.size());
  for (const Instant& instant : model.instants.list) {
    const double growth = (0.5 + square(instant.speed / typical_speed_)) / 1.5;
    for (std::size_t i = instant.first; i < instant.first + instant.count; ++i) {
      const Level& level = levels_[model.instants.observations[i].channel];
      const Matrix3& white = model.instants.observations[i].reading.covariance;
      const Matrix3 with_speed = growth * level.white * Matrix3::Identity();
      Matrix3 covariance = level.factor * white;
      if (level.trust == Trust::measured && level.factor > 1) {
        // What is not white follows the scan's geometry in part, and the speed in part.
        covariance = white + (level.factor - 1) / 2 * (white + with_speed);
      } else if (level.trust == Trust::like_radars) {
        covariance = level.factor * with_speed;
      }
      model.whitening[i] = whitening_of(covariance, model.factor(i).rows);
    }
  }
}

double Noise::update(const Model& model, const Parameters& parameters,
                     const std::vector<double>& weights) {
  constexpr double kLeastRedundancy = 1e-6;
  std::map<Channel, std::vector<double>> ratios;
  Eliminator eliminator(model, parameters, weights);
  const std::size_t stride = model.instants.list.size() / kEnoughForMedian + 1;
  for (std::size_t j = 0; j < model.instants.list.size(); j += stride) {
    const Instant& instant = model.instants.list[j];
    eliminator.solve(instant);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const double redundancy = eliminator.redundancy(i).sum();
      if (redundancy < kLeastRedundancy) continue;
      const double expected =
          model.factor(instant.first + i).rows > 1 && instant.count > 2 ? 0.6 : 0.455;
      ratios[model.instants.observations[instant.first + i].channel].push_back(
          eliminator.residual(i).squaredNorm() / (redundancy * expected));
    }
  }
  const std::map<Channel, Level> before = levels_;
  for (auto& [channel, values] : ratios) {
    // Radars' errors leak into a yaw rate's residual. Were it blamed for them, it would lose its
    // hold on straight road, so it is doubted only when it is grossly off.
    Level& level = levels_[channel];
    level.factor *= median(std::move(values)) / (level.trust == Trust::stated ? 6 : 1);
  }
  bound_levels();
  double largest_change = 1;
  for (const auto& [channel, level] : levels_) {
    const double change = level.factor / before.at(channel).factor;
    largest_change = std::max({largest_change, change, 1 / change});
  }
  return largest_change;
}

void Noise::bound_levels() {
  // Left alone, one signal would come to be trusted absolutely and its residuals would vanish.
  double highest = 0;
  for (auto& [channel, level] : levels_) {
    if (level.trust != Trust::measured) continue;
    level.factor = std::max(level.factor, kLeastVariance / level.white);
    highest = std::max(highest, level.factor);
  }
  const double least_variance = square(typical_sigma()) / 6;
  for (auto& [channel, level] : levels_) {
    level.factor = std::max(level.factor, std::min(1.0, highest));
    if (level.trust == Trust::measured ? highest > 1 : level.trust == Trust::like_radars) {
      level.factor = std::max(level.factor, least_variance / level.white);
    }
  }
}

}  // namespace radarcal
