// The residuals. The Ceres batch and the eliminated form both evaluate these, and nothing else.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "model/parameters.hpp"
#include "sync/instants.hpp"

namespace radarcal {

/// The platform's motion at one instant: the anchor's vx and vy, and the yaw rate.
using State = std::array<double, 3>;

/// What is known of one parameter beforehand.
struct Prior {
  std::size_t index = 0;
  double mean = 0;
  double sigma = 1;
};

/// A known distance between two radars. It is what fixes the scale where nothing measures it.
struct Distance {
  std::size_t from = 0;
  std::size_t to = 0;
  double length = 1;
  double sigma = 1;
};

struct Model {
  Instants instants;
  std::vector<Sym2> whitening;  ///< per observation; a scalar one uses xx
  std::vector<Prior> priors;
  std::optional<Distance> distance;
  bool robust = true;
};

/// The Cauchy loss halves the weight of a residual of this many standard deviations.
inline constexpr double kRobustScale = 3.5;

/// A run of parameters.
struct Block {
  std::size_t start = 0;
  std::size_t size = 0;
};

/// The parameters that an observation depends on; the second block may be empty.
std::array<Block, 2> blocks_of(const Parameters& parameters, const Instant& instant,
                               const Observation& observation);

/// One observation's whitened residual, which is linear in the state. Each entry is a column of
/// two rows; a scalar observation leaves the second (imaginary) one zero.
struct Rows {
  Vec2 residual;
  std::array<Vec2, 3> by_state;
  std::array<Vec2, 2 * kMountSize> by_parameter;  ///< the first block's, then the second's
};

inline int row_count(Source source) { return source == Source::radar ? 2 : 1; }

/// `first` and `second` are the values of the two blocks. `turn_back` is turn(-first[0]), which
/// callers can work out once for many observations.
Rows evaluate(const Model& model, const Instant& instant, std::size_t observation,
              const State& state, const double* first, const double* second, Vec2 turn_back);

struct DistanceRow {
  double residual = 0;
  Vec2 by_to;  ///< by the position of `to`; that by the position of `from` is its negative
};

DistanceRow evaluate(const Distance& distance, Vec2 from, Vec2 to);

/// The paper's test, with the term that it omits: a pair's mounts are locally observable where
/// this is not zero. `baseline` is the second radar's position.
double observability_determinant(const State& state, const State& rate, Vec2 baseline);

}  // namespace radarcal
