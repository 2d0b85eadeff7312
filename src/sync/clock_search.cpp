#include "sync/clock_search.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <cstdint>

#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

constexpr double kReach = 1.5;             // s
constexpr double kStep = 0.125;            // s between trial offsets
constexpr std::size_t kMostMoments = 160;  // the search needs only a start
constexpr double kMomentsPerSample = 4;    // errors drift, so neighbouring moments are not news
constexpr int kMostChannels = 6;

using Values = Eigen::Matrix<double, kMostChannels, 1>;
using Scatter = Eigen::Matrix<double, kMostChannels, kMostChannels>;

// Of the diagonal block from `first` to `end`.
double log_determinant(const Scatter& scatter, int first, int end) {
  Scatter block = Scatter::Identity();
  block.topLeftCorner(end - first, end - first) =
      scatter.block(first, first, end - first, end - first);
  return 2 * block.llt().matrixLLT().diagonal().array().max(1e-150).log().sum();
}

struct Moment {
  double time = 0;
  Values values = Values::Zero();
  double change = 0;
};

// Moments at which the known signals change most say most about time.
std::vector<Moment> choose_moments(const std::vector<TimedSeries>& known) {
  std::vector<Moment> moments;
  const std::vector<Sample>& samples = known.front().series.samples();
  const double spacing =
      std::max(kWindow, known.front().series.period() * static_cast<double>(samples.size()) /
                            (4 * kMostMoments));
  double next = samples.front().time;
  for (const Sample& sample : samples) {
    if (sample.time < next) continue;
    next = sample.time + spacing;
    Moment moment{known.front().clock.time_of(sample.time)};
    bool complete = true;
    for (std::size_t k = 0; k < known.size() && complete; ++k) {
      const std::optional<Reading> reading =
          known[k].series.read(known[k].clock.stamp_of(moment.time), kWindow);
      complete = reading.has_value();
      if (!reading) break;
      moment.values.segment<2>(2 * static_cast<Index>(k)) = reading->xy();
      moment.change += reading->rate.head<2>().squaredNorm();
    }
    if (complete) moments.push_back(moment);
  }
  std::ranges::stable_sort(moments, std::greater(), &Moment::change);
  moments.resize(std::min(moments.size(), kMostMoments));
  return moments;
}

// Nats per moment between the known channels and the two that follow them.
double mutual_information(Scatter scatter, int known) {
  // A ridge keeps an unused or noise-free channel from making the determinants zero.
  for (const auto& [first, end] : {std::pair(0, known), std::pair(known, known + 2)}) {
    auto variances = scatter.diagonal().segment(first, end - first).array();
    variances += 1e-7 * (variances.sum() + 1e-12);
  }
  return (log_determinant(scatter, 0, known) + log_determinant(scatter, known, known + 2) -
          log_determinant(scatter, 0, known + 2)) /
         2;
}

}  // namespace

ClockMatch match_clocks(const std::vector<TimedSeries>& known, const Series& other, double guess,
                        double reach) {
  ClockMatch match{guess};
  if (known.front().series.empty() || other.empty()) return match;
  const int channels = 2 * static_cast<int>(known.size());
  const int steps = static_cast<int>(reach / kStep);
  std::vector<Scatter> scatters(2 * steps + 1, Scatter::Zero());
  std::vector<double> counts(scatters.size(), 0);
  for (Moment& moment : choose_moments(known)) {
    for (int step = -steps; step <= steps; ++step) {
      const auto reading = other.read(moment.time - guess - step * kStep, kWindow);
      if (!reading) continue;
      moment.values.segment<2>(channels) = reading->xy();
      scatters[step + steps] += moment.values * moment.values.transpose();
      ++counts[step + steps];
    }
  }
  const double enough = std::max(2.0 * (channels + 2), std::ranges::max(counts) / 2);
  std::vector<double> shared(scatters.size(), 0);
  for (std::size_t i = 0; i < shared.size(); ++i) {
    if (counts[i] >= enough) shared[i] = mutual_information(scatters[i], channels);
  }
  const auto best = static_cast<std::size_t>(std::ranges::max_element(shared) - shared.begin());
  match.information = shared[best] * counts[best];
  const double lead = (shared[best] - shared[steps]) * counts[best] / kMomentsPerSample;
  match.clear = lead > 3;
  if (!match.clear) return match;
  match.offset = guess + (static_cast<double>(best) - steps) * kStep;
  if (best > 0 && best + 1 < shared.size()) {
    // The unexplained variance is what is quadratic in the offset.
    const auto misfit = [&](std::size_t i) { return std::exp(2 * (shared[best] - shared[i])); };
    const double curvature = misfit(best - 1) + misfit(best + 1) - 2;
    if (curvature > 0)
      match.offset += kStep * (misfit(best - 1) - misfit(best + 1)) / curvature / 2;
  }
  return match;
}

RadarClocks align_radar_clocks(const DriveSignals& signals,
                               const std::vector<std::optional<double>>& given) {
  const std::size_t count = signals.velocities.size();
  std::vector<std::vector<ClockMatch>> matches(count, std::vector<ClockMatch>(count));
  std::vector<double> sharing(count, 0);
  std::vector<bool> placed(count);
  Clocks clocks;
  for (std::size_t a = 0; a < count; ++a) {
    placed[a] = given[a] && !signals.velocities[a].empty();
    clocks.listed[Sensor::radar(a)] = Clock::with_offset(given[a].value_or(0), !placed[a]);
    sharing[a] += signals.velocities[a].empty() ? 0 : 1;
    for (std::size_t b = 0; b < a; ++b) {
      const double guess = given[b].value_or(0) - given[a].value_or(0);
      matches[a][b] = matches[b][a] = match_clocks({{signals.velocities[a]}}, signals.velocities[b],
                                                   guess, given[a] && given[b] ? 0 : kReach);
      matches[b][a].offset = -matches[a][b].offset;
      sharing[a] += matches[a][b].information;
      sharing[b] += matches[a][b].information;
    }
  }
  if (std::ranges::count(placed, true) == 0) {
    const auto lead = static_cast<std::size_t>(std::ranges::max_element(sharing) - sharing.begin());
    placed[lead] = true;
    clocks.listed[Sensor::radar(lead)].estimated = false;
  }
  // A spanning tree of the pairs that share most, so that no radar has to overlap with all.
  for (std::size_t round = 1; round < count; ++round) {
    std::optional<std::pair<std::size_t, std::size_t>> best;
    for (std::size_t a = 0; a < count; ++a) {
      for (std::size_t b = 0; b < count; ++b) {
        if (!placed[a] || placed[b]) continue;
        if (!best || matches[a][b].information > matches[best->first][best->second].information) {
          best = {a, b};
        }
      }
    }
    if (!best) break;
    const auto [a, b] = *best;
    if (!given[b]) {
      clocks.listed[Sensor::radar(b)] =
          Clock::with_offset(clocks.of_radar(a).offset_at(0) + matches[a][b].offset, true);
    }
    placed[b] = true;
  }
  return {clocks, sharing};
}

Clock align_odometry_clock(const DriveSignals& signals) {
  ClockMatch best;
  const auto consider = [&](const std::vector<TimedSeries>& known) {
    const ClockMatch match = match_clocks(known, signals.of(kYawRate), 0, kReach);
    if (match.information > best.information) best = match;
  };
  consider({{signals.of(kOwnYawRate)}});
  // Two radars together show the turning, on any platform.
  std::vector<TimedSeries> radars;
  for (std::size_t radar = 0; radar < signals.velocities.size(); ++radar) {
    if (signals.velocities[radar].empty()) continue;
    if (radars.size() == 2) radars.pop_back();
    radars.push_back({signals.velocities[radar], signals.clocks.of_radar(radar)});
    consider(radars);
  }
  return Clock::with_offset(best.offset, true);
}

}  // namespace radarcal
