// The noise model: variance components for each signal and each of its axes, estimated from the
// residuals. Real errors drift and grow with speed, so they are far larger than a reading's white
// noise, and more so in some directions than in others.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "model/model.hpp"

namespace radarcal {

class Noise {
 public:
  /// Sets the model's whitening and the weight of its priors. A signal that is new starts from its
  /// white noise alone.
  void apply(Model& model);
  /// Matches the levels to the residuals at `parameters`. Returns the largest factor by which a
  /// variance changed, either way.
  double update(const Model& model, const Parameters& parameters,
                const std::vector<double>& weights);

  /// m/s: a radar's typical error per instant in x and y, and the part of it that is white.
  double sigma(std::size_t radar) const;
  double white_sigma(std::size_t radar) const;
  /// m/s: the median over the radars.
  double typical_sigma() const;
  double typical_speed() const { return typical_speed_; }
  /// How many times its stated standard deviation a signal is taken to have.
  double inflation(Channel channel) const;

 private:
  struct Level {
    Trust trust = Trust::stated;
    int rows = 0;
    Vector3 white = Vector3::Zero();   // the typical white variances
    Vector3 factor = Vector3::Ones();  // the typical variances, as multiples of those

    Vector3 variances() const { return white.cwiseProduct(factor); }
  };
  Level level_of(Channel channel) const;
  void add_new_levels(const Model& model);
  void bound_levels();

  std::map<Channel, Level> levels_;
  double typical_speed_ = 0;
  double persistence_ = 1;
};

/// W with W' W the inverse of the covariance's first `rows` rows, and zero in the others.
Matrix3 whitening_of(const Matrix3& covariance, int rows);

}  // namespace radarcal
