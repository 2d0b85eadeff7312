// One model with its parameters, and the two ways of minimising it.
#pragma once

#include <cstddef>
#include <vector>

#include "model/model.hpp"
#include "model/noise.hpp"
#include "radarcal/calibration.hpp"
#include "sync/signals.hpp"

namespace radarcal {

struct Solution {
  Model model;
  Parameters parameters;
  Noise noise;
  std::vector<double> weights;  ///< of the robust loss, per observation
  std::size_t anchor = 0;
  std::vector<bool> placed;  ///< per radar: data tie it to the anchor
  TurnSignal turn_signal = TurnSignal::none;
  bool metric = false;  ///< else the unit of length is a baseline, and its sign is open
  /// m: the standard deviation of an error in each position that residuals cannot show.
  double position_doubt = 0;
  double cost = 0;
};

/// Levenberg-Marquardt on the eliminated cost. It stops when a step is below `tolerance` standard
/// deviations.
void minimise_eliminated(Solution& solution, int most_steps, double tolerance);

/// Minimises, measures the noise and reads the signals at the new clock offsets, until all three
/// have settled.
void settle(Solution& solution, const std::vector<DriveSignals>& drives);

enum class BatchStart { afar, near_the_optimum };

/// Levenberg-Marquardt by Ceres on the full batch of parameters and states. The states start at
/// their linear solution.
void minimise_batch(Solution& solution, BatchStart start);

/// How every calibration ends: the Ceres batch, started at the eliminated cost's optimum.
void polish(Solution& solution);

/// Takes `instants` for the model, keeping the measured noise.
void replace_instants(Solution& solution, Instants instants);

/// The mean position of the placed radars.
Vec2 middle_of(const Solution& solution);

/// The drives' clocks at the present offsets.
std::vector<Clocks> clocks_of(const Solution& solution);

}  // namespace radarcal
