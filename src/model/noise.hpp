// How much each signal is trusted. Real errors drift and grow with speed, so they are far larger
// than a reading's white noise; their size is measured from the residuals.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "model/model.hpp"

namespace radarcal {

class Noise {
 public:
  /// Sets the model's whitening. A signal that is new starts from its white noise alone.
  void apply(Model& model);
  /// Matches the levels to the residuals at `parameters`. Returns the largest factor by which a
  /// variance changed, either way.
  double update(const Model& model, const Parameters& parameters,
                const std::vector<double>& weights);

  /// m/s: a radar's typical error per instant, and the part of it that is white.
  double sigma(std::size_t radar) const;
  double white_sigma(std::size_t radar) const;
  /// m/s: the median over the radars.
  double typical_sigma() const;
  /// m/s: the median over the radars of what is clearly more than white noise.
  double drift_sigma() const;
  double typical_speed() const { return typical_speed_; }
  /// How many times its stated standard deviation a signal is taken to have.
  double inflation(Channel channel) const;

 private:
  struct Level {
    Trust trust = Trust::stated;
    double white = 0;   // the typical white variance
    double factor = 1;  // the typical variance, as a multiple of that
  };
  Level level_of(Channel channel) const;
  void add_new_levels(const Model& model);
  void bound_levels();

  std::map<Channel, Level> levels_;
  double typical_speed_ = 0;
};

/// W with W' W the inverse of the covariance's first `rows` rows, and zero in the others.
Matrix3 whitening_of(const Matrix3& covariance, int rows);

}  // namespace radarcal
