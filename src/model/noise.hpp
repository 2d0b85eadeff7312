// How much each source is trusted. Real errors drift and grow with speed, so they are far larger
// than a reading's white noise; their size is measured from the residuals.
#pragma once

#include <cstddef>
#include <vector>

#include "model/model.hpp"

namespace radarcal {

class Noise {
 public:
  Noise() = default;
  /// Starts from white noise alone.
  explicit Noise(const Instants& instants);

  /// Sets the model's whitening.
  void apply(Model& model) const;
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
  /// How many times its stated standard deviation a source other than a radar is taken to have.
  double inflation(Source source) const;

 private:
  std::size_t group_of(Source source, std::size_t radar = 0) const;
  void bound_levels();

  std::size_t radars_ = 0;
  // Per radar, then per other source: the typical white variance (zero without data), and the
  // typical variance as a multiple of that.
  std::vector<double> white_;
  std::vector<double> level_;
  double typical_speed_ = 1;
};

}  // namespace radarcal
