#include "model/model.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "model/factors.hpp"
#include "model/mount.hpp"

namespace radarcal {
namespace {

// Weak priors: they matter only where the data say nothing, and then bound the interval.
constexpr double kOffsetSigma = 0.4;          // s around what the search found
constexpr double kTargetsOffsetSigma = 0.03;  // s: their yaw rate was found at coarse offsets
constexpr double kDriftSigma = 0.01;
constexpr double kImmovable = 1e8;  // the weight of a prior that no data may move

void add_clock(const Site& site, const Clock& clock, std::size_t piece, Parameters& parameters,
               Factor& factor) {
  const double sigma = site.sensor == kTargets ? kTargetsOffsetSigma : kOffsetSigma;
  factor.parameters.push_back(
      parameters.nuisance(kClockOffset, {site.sensor, site.drive, piece},
                          {clock.pieces[piece].offset, clock.estimated || piece > 0 ? sigma : 0}));
  factor.parameters.push_back(parameters.nuisance(kClockDrift, {site.sensor, site.drive},
                                                  {clock.drift, clock.drifts ? kDriftSigma : 0}));
}

std::size_t segment_at(const Observation& observation, const Instant& instant,
                       const DriveSignals& signals) {
  if (observation.channel == kNoSideSlip)
    return static_cast<std::size_t>(std::max(instant.time, 0.0) / slip_knot_spacing(signals));
  if (observation.channel == velocity_of(kPoses)) {
    return static_cast<std::size_t>(
        std::ranges::upper_bound(signals.pose_restarts, instant.time - observation.offset) -
        signals.pose_restarts.begin());
  }
  return observation.channel == velocity_of(kImu)
             ? stretch_at(signals.stretches, instant.time - observation.offset)
             : 0;
}

Prior distance_prior(const Distance& distance, const Parameters& parameters) {
  Prior prior;
  for (const std::size_t radar : {distance.from, distance.to}) {
    for (const Field& field : {kX, kY}) {
      prior.parameters.push_back(parameters.find(field, Block::radar(radar)).value());
    }
  }
  prior.evaluate = [distance](const Vector& values, Vector& residual, Matrix& jacobian) {
    const Vector2 line = values.tail<2>() - values.head<2>();
    const Vector2 slope = line / (std::max(line.norm(), 1e-12) * distance.sigma);
    residual = Vector::Constant(1, (line.norm() - distance.length) / distance.sigma);
    jacobian = Eigen::RowVector4d(-slope.x(), -slope.y(), slope.x(), slope.y());
  };
  return prior;
}

}  // namespace

void set_instants(Model& model, Instants instants, const Signals& drives, Parameters& parameters) {
  model.instants = std::move(instants);
  model.threads = drives.empty() ? 1 : drives.front().threads;
  model.factors.clear();
  model.factor_of.assign(model.instants.observations.size(), 0);
  std::map<std::tuple<std::size_t, Channel, std::size_t, std::size_t>, std::uint32_t> made;
  for (const Instant& instant : model.instants.list) {
    for (std::size_t i = instant.first; i < instant.first + instant.count; ++i) {
      const Observation& observation = model.instants.observations[i];
      const std::size_t segment = segment_at(observation, instant, drives[instant.drive]);
      const auto [entry, is_new] = made.try_emplace(
          {instant.drive, observation.channel, observation.piece, segment}, model.factors.size());
      model.factor_of[i] = entry->second;
      if (!is_new) continue;
      const Site site{observation.channel.sensor, instant.drive, drives[instant.drive], segment};
      add_clock(
          site, model.instants.clocks[instant.drive].of(site.sensor), observation.piece, parameters,
          model.factors.emplace_back(make_factor(observation.channel.source, site, parameters)));
    }
  }
}

void evaluate(const Model& model, const Instant& instant, std::size_t observation,
              const Twist& twist, const double* values, Prediction& miss) {
  const Observation& observed = model.instants.observations[observation];
  const Factor& factor = model.factor(observation);
  const Index count = std::ssize(factor.parameters);
  miss.value.setZero();
  miss.by_twist.setZero();
  miss.by_parameters.setZero(3, count);
  factor.predict({instant, observed, twist, values}, miss);
  // The reading as it would have been, had it been taken with the clock's present offset.
  const double shift = values[count - 2] + values[count - 1] * instant.time - observed.offset;
  miss.value -= observed.reading.value - shift * observed.reading.rate;
  miss.by_parameters.col(count - 2) += observed.reading.rate;
  miss.by_parameters.col(count - 1) += instant.time * observed.reading.rate;
}

std::vector<Prior> priors_of(const Model& model, const Parameters& parameters) {
  std::vector<Prior> priors = model.evidence;
  if (model.distance) priors.push_back(distance_prior(*model.distance, parameters));
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    const Gaussian prior = parameters[index].prior;
    if (!parameters[index].free || std::isinf(prior.sigma)) continue;
    priors.push_back({{index},
                      1,
                      [prior](const Vector& value, Vector& residual, Matrix& jacobian) {
                        residual.setConstant(1, (value[0] - prior.mean) / prior.sigma);
                        jacobian.setConstant(1, 1, 1 / prior.sigma);
                      },
                      parameters[index].considered ? kImmovable : 1});
  }
  for (Prior& prior : priors) prior.weight *= model.prior_weight;
  return priors;
}

Vector values_of(const Parameters& parameters, const std::vector<std::size_t>& indices) {
  Vector values(indices.size());
  for (Index k = 0; k < values.size(); ++k) values[k] = parameters[indices[k]].value;
  return values;
}

std::vector<Clocks> clocks_at(const Model& model, const Parameters& parameters) {
  std::vector<Clocks> clocks = model.instants.clocks;
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    const Parameter& parameter = parameters[index];
    if (!parameter.free || !parameter.block.drive) continue;
    Clock& clock = clocks[*parameter.block.drive].listed[parameter.block.sensor];
    if (parameter.field.name == kClockDrift.name) clock.drift = parameter.value;
    if (parameter.field.name != kClockOffset.name) continue;
    clock.pieces[parameter.block.piece].offset = parameter.value;
  }
  return clocks;
}

}  // namespace radarcal
