// One model with its parameters, and the two ways of minimising it.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "model/factors.hpp"
#include "model/model.hpp"
#include "model/mount.hpp"
#include "model/noise.hpp"
#include "radarcal/calibration.hpp"

namespace radarcal {

/// Fewer instants (about five seconds) cannot even show how noisy they are.
inline constexpr std::size_t kFewestUsefulInstants = 8;

/// Whether a yaw rate was given, and whether one was measured at all.
inline bool is_aiding(TurnSignal signal) {
  return signal == TurnSignal::gyro || signal == TurnSignal::poses || signal == TurnSignal::imu;
}
inline bool is_measured(TurnSignal signal) {
  return signal == TurnSignal::radars || is_aiding(signal);
}

struct Solution {
  Model model;
  Parameters parameters;
  Noise noise;
  std::vector<double> weights;  ///< of the robust loss, per observation
  std::size_t anchor = 0;
  std::vector<bool> placed;  ///< per radar: data tie it to the anchor
  TurnSignal turn_signal = TurnSignal::none;
  /// The platform keeps to the ground, and its radars' signals are level with it.
  bool level = true;
  bool metric = false;  ///< else the unit of length is a baseline, and its sign is undetermined
  double cost = 0;
  std::optional<SolverSummary> solver;  ///< once Ceres has run

  const Instants& instants() const { return model.instants; }
  Columns columns() const { return {parameters, model.instants.clocks.size()}; }
  std::vector<Clocks> clocks() const { return clocks_at(model, parameters); }
  std::vector<Twist> twists() const;
  std::vector<std::size_t> placed_radars() const;
  std::size_t placed_count() const { return placed_radars().size(); }
  /// Whether that aid's mount is part of the fit.
  bool has_aid(Sensor aid) const { return parameters.is_free(kYaw, {aid}); }
  /// The placed radars, then the aids.
  std::vector<Sensor> mounted_sensors() const;
  bool has_any_aid() const { return has_aid(kPoses) || has_aid(kImu); }
  /// The mean position of the placed radars, seen from above.
  Vector2 middle() const;
};

/// Takes `instants` for the model, keeping the parameters and the measured noise.
Solution with_instants(Solution solution, Instants instants, const Signals& drives);

/// Levenberg-Marquardt on the eliminated cost. It stops when a step is below `tolerance` standard
/// deviations.
Solution minimise_eliminated(Solution solution, int most_steps, double tolerance);

/// Minimises, measures the noise and reads the signals at the new clock offsets, until all three
/// have settled.
Solution settle(Solution solution, const Signals& drives);

enum class BatchStart { afar, near_the_optimum };

/// How every calibration and every alternative ends: Levenberg-Marquardt by Ceres on the full batch
/// of parameters and twists. The twists start at their linear solution. After a failure, the
/// parameters are as they were and `solver` says so.
Solution minimise_batch(Solution solution, BatchStart start = BatchStart::near_the_optimum);

}  // namespace radarcal
