// The residuals. The Ceres batch and the eliminated form both evaluate these, and nothing else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "model/factor.hpp"

namespace radarcal {

// A sensor's clock in one drive; see Clock.
inline constexpr Field kClockOffset{"clock_offset"};
inline constexpr Field kClockDrift{"clock_drift"};

/// A known distance between two radars. It is what fixes the scale where nothing measures it.
struct Distance {
  std::size_t from = 0;
  std::size_t to = 0;
  double length = 1;
  double sigma = 1;
};

/// Whitened residuals of parameters alone, which belong to one drive at most.
struct Prior {
  std::vector<std::size_t> parameters;
  Index rows = 1;
  /// Sets the residual and its Jacobian, from the parameters' values.
  std::function<void(const Vector&, Vector&, Matrix&)> evaluate;
  double weight = 1;  ///< multiplies its cost
};

/// The Cauchy loss halves the weight of a residual of this many standard deviations.
inline constexpr double kRobustScale = 3.5;

struct Model {
  Instants instants;
  std::vector<Factor> factors;           ///< each one's last two parameters are its clock's
  std::vector<std::uint32_t> factor_of;  ///< per observation
  std::vector<Matrix3> whitening;        ///< per observation; zero in the rows that it lacks
  std::optional<Distance> distance;
  std::vector<Prior> evidence;  ///< what is known of several parameters together
  /// The residuals' long-run variance over their variance. Correlated errors overstate the data's
  /// information by this factor, so the priors are weighted by it too.
  double prior_weight = 1;
  bool robust = true;

  int threads = 1;

  const Factor& factor(std::size_t observation) const { return factors[factor_of[observation]]; }
};

/// One for each component of the twist that is free at that instant, else zero.
inline Twist twist_mask(const Instant& instant) {
  return instant.spatial ? Twist::Ones() : (Twist() << 1, 1, 0, 0, 0, 1).finished();
}

/// Gives the model these instants, and factors for them, which add their parameters. The whitening
/// is then to be set.
void set_instants(Model& model, Instants instants, const Signals& drives, Parameters& parameters);

/// The prediction less the reading, not whitened, and its derivatives. `values` are those of the
/// factor's parameters.
void evaluate(const Model& model, const Instant& instant, std::size_t observation,
              const Twist& twist, const double* values, Prediction& miss);

/// Those of single parameters, the known distance and the evidence.
std::vector<Prior> priors_of(const Model& model, const Parameters& parameters);

Vector values_of(const Parameters& parameters, const std::vector<std::size_t>& indices);

/// The drives' clocks at the parameters' offsets and drifts.
std::vector<Clocks> clocks_at(const Model& model, const Parameters& parameters);

}  // namespace radarcal
