#include "model/noise.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>

#include "model/elimination.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kLeastVariance = 1e-12;  // (m/s)^2
constexpr std::size_t kEnoughInstants = 600;
// No signal's variance may be more than this factor below that of similar signals, and a stated
// variance stands until the residuals exceed it by this factor.
constexpr double kVarianceLatitude = 6;

// The mean of values that are a scale times chi-square with one degree of freedom, with outliers
// cut down. It is half as noisy as their median.
double winsorised_scale(const std::vector<double>& values) {
  constexpr double kMedian = 0.455;
  constexpr double kCap = 4;  // two standard deviations
  constexpr double kMeanUnderCap = 0.9205;
  const double cap = kCap * median(values) / kMedian;
  return capped_sum(values, cap) / (kMeanUnderCap * static_cast<double>(values.size()));
}

// The variance of a long sum of residuals over that of as many independent ones, under Bartlett's
// window of four seconds.
class Persistence {
 public:
  void add(double time, const Vector3& residual) {
    if (std::abs(time - last_ - kWindow) > kWindow / 2) recent_.clear();
    last_ = time;
    const Vector3 clipped = residual.cwiseMin(2).cwiseMax(-2);
    power += clipped.squaredNorm();
    for (std::size_t lag = 1; lag <= std::min(recent_.size(), kLags); ++lag) {
      shared += 2 * (1 - static_cast<double>(lag) / (kLags + 1)) *
                clipped.dot(recent_[recent_.size() - lag]);
    }
    recent_.push_back(clipped);
  }
  double power = 0;
  double shared = 0;

 private:
  static constexpr std::size_t kLags = 8;
  std::vector<Vector3> recent_;
  double last_ = 0;
};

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
  return std::sqrt(level_of(Channel::radar(radar)).white.head<2>().mean());
}

double Noise::sigma(std::size_t radar) const {
  return std::sqrt(level_of(Channel::radar(radar)).variances().head<2>().mean());
}

double Noise::inflation(Channel channel) const {
  return std::sqrt(level_of(channel).factor.maxCoeff());
}

double Noise::typical_sigma() const {
  std::vector<double> sigmas;
  for (const auto& [channel, level] : levels_) {
    if (channel.source == Source::radar) sigmas.push_back(sigma(channel.sensor.index));
  }
  return std::max(median(std::move(sigmas)), std::sqrt(kLeastVariance));
}

void Noise::add_new_levels(const Model& model) {
  std::map<Channel, std::array<std::vector<double>, 3>> variances;
  std::map<Channel, Level> added;
  for (std::size_t i = 0; i < model.factor_of.size(); ++i) {
    const Observation& observation = model.instants.observations[i];
    if (levels_.contains(observation.channel)) continue;
    Level& level = added[observation.channel];
    level.trust = model.factor(i).trust;
    level.rows = std::max(level.rows, model.factor(i).rows);
    for (int row = 0; row < model.factor(i).rows; ++row) {
      variances[observation.channel][row].push_back(observation.reading.covariance(row, row));
    }
  }
  for (auto& [channel, level] : added) {
    for (int row = 0; row < level.rows; ++row) level.white[row] = median(variances[channel][row]);
    levels_[channel] = level;
  }
  for (const auto& [channel, level] : added) {
    if (level.trust == Trust::like_radars)
      levels_[channel].white.head(level.rows).array() += square(typical_sigma());
  }
  if (typical_speed_ > 0) return;
  std::vector<double> speeds;
  speeds.reserve(model.instants.list.size());
  for (const Instant& instant : model.instants.list) speeds.push_back(instant.speed);
  typical_speed_ = std::max(median(std::move(speeds)), kLeastSpeed);
}

void Noise::apply(Model& model) {
  add_new_levels(model);
  model.prior_weight = persistence_;
  model.whitening.resize(model.instants.observations.size());
  for (const Instant& instant : model.instants.list) {
    const double growth = (0.5 + square(instant.speed / typical_speed_)) / 1.5;
    for (std::size_t i = instant.first; i < instant.first + instant.count; ++i) {
      const Level& level = levels_[model.instants.observations[i].channel];
      const auto scaled = [](const Matrix3& covariance, const Vector3& factors) -> Matrix3 {
        return factors.cwiseSqrt().asDiagonal() * covariance * factors.cwiseSqrt().asDiagonal();
      };
      const Matrix3& white = model.instants.observations[i].reading.covariance;
      const Matrix3 with_speed = (growth * level.white).asDiagonal();
      Matrix3 covariance =
          scaled(level.trust == Trust::like_radars ? with_speed : white, level.factor);
      if (level.trust == Trust::measured) {
        // What is not white follows the scan's geometry in part, and the speed in part.
        covariance = scaled(white, level.factor.cwiseMin(1)) +
                     scaled((white + with_speed) / 2, (level.factor.array() - 1).max(0));
      }
      model.whitening[i] = whitening_of(covariance, model.factor(i).rows);
    }
  }
}

double Noise::update(const Model& model, const Parameters& parameters,
                     const std::vector<double>& weights) {
  constexpr double kLeastRedundancy = 1e-6;
  constexpr std::size_t kRun = 60;  // instants in a row, so that their persistence shows
  std::map<Channel, std::array<std::vector<double>, 3>> ratios;
  std::map<Channel, Persistence> persistences;
  Eliminator eliminator(model, parameters, weights);
  const std::size_t stride = model.instants.list.size() / kEnoughInstants + 1;
  for (std::size_t j = 0; j < model.instants.list.size(); ++j) {
    if (j / kRun % stride != 0) continue;
    const Instant& instant = model.instants.list[j];
    eliminator.solve(instant);
    for (std::size_t i = 0; i < instant.count; ++i) {
      const Channel channel = model.instants.observations[instant.first + i].channel;
      const Matrix3 redundancy = eliminator.redundancy(i);
      if (channel.source == Source::radar)
        persistences[channel].add(instant.time, eliminator.residual(i));
      for (int row = 0; row < model.factor(instant.first + i).rows; ++row) {
        // An error along one axis shows in this direction of the whitened residual.
        const Vector3 along = model.whitening[instant.first + i].col(row).normalized();
        const double expected = along.dot(redundancy * along);
        if (expected < kLeastRedundancy) continue;
        ratios[channel][row].push_back(square(along.dot(eliminator.residual(i))) / expected);
      }
    }
  }
  const std::map<Channel, Level> before = levels_;
  for (const auto& [channel, rows] : ratios) {
    // The radars' errors leak into a yaw rate's residual. Down-weighting it for those would let
    // them decide the turning on straight road, so a stated variance is inflated only when it is
    // grossly off.
    Level& level = levels_[channel];
    for (int row = 0; row < level.rows; ++row) {
      if (rows[row].empty()) continue;
      level.factor[row] *=
          winsorised_scale(rows[row]) / (level.trust == Trust::stated ? kVarianceLatitude : 1);
    }
  }
  bound_levels();
  std::vector<double> lasting;
  lasting.reserve(persistences.size());
  for (const auto& [channel, one] : persistences)
    lasting.push_back(1 + one.shared / (one.power + 1e-300));
  persistence_ = std::max(1.0, median(std::move(lasting)));

  double largest_change = 1;
  for (const auto& [channel, level] : levels_) {
    const Vector3 change = level.factor.cwiseQuotient(before.at(channel).factor);
    largest_change = std::max({largest_change, change.maxCoeff(), 1 / change.minCoeff()});
  }
  return largest_change;
}

void Noise::bound_levels() {
  // Without a floor, one signal's variance would collapse to zero, and its residuals with it.
  std::vector<double> factors;
  for (auto& [channel, level] : levels_) {
    for (int row = 0; row < level.rows && level.trust == Trust::measured; ++row) {
      level.factor[row] = std::max(level.factor[row], kLeastVariance / level.white[row]);
      if (row < 2) factors.push_back(level.factor[row]);
    }
  }
  // Below one only where all are: the scatter of noise-free signals is just their roughness.
  const double least_factor = std::min(1.0, quantile(factors, 1));
  const double least_of_radars = median(factors) / kVarianceLatitude;
  const double least_variance = square(typical_sigma()) / kVarianceLatitude;
  for (auto& [channel, level] : levels_) {
    for (int row = 0; row < level.rows; ++row) {
      const double of_its_kind = level.trust == Trust::like_radars
                                     ? least_variance / level.white[row]
                                 : level.trust == Trust::measured && row < 2 ? least_of_radars
                                                                             : 0;
      level.factor[row] = std::max({level.factor[row], least_factor, of_its_kind});
    }
  }
}

}  // namespace radarcal
