#include "sync/clock_search.hpp"

#include <algorithm>
#include <array>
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

using Scatter = std::array<std::array<double, kMostChannels>, kMostChannels>;

// Of the diagonal block from `first` to `end`, by elimination.
double log_determinant(Scatter scatter, int first, int end) {
  double sum = 0;
  for (int k = first; k < end; ++k) {
    sum += std::log(std::max(scatter[k][k], 1e-300));
    for (int i = k + 1; i < end; ++i) {
      const double factor = scatter[i][k] / scatter[k][k];
      for (int j = k + 1; j <= i; ++j) scatter[i][j] -= factor * scatter[j][k];
    }
  }
  return sum;
}

struct Moment {
  double time = 0;
  std::array<double, kMostChannels> values{};
  double change = 0;
};

// Moments at which the known signals change most say most about time.
std::vector<Moment> choose_moments(const std::vector<const Series*>& known,
                                   const std::vector<double>& offsets) {
  std::vector<Moment> moments;
  const std::vector<Sample>& samples = known.front()->samples();
  const double spacing = std::max(
      kWindow, known.front()->period() * static_cast<double>(samples.size()) / (4 * kMostMoments));
  double next = samples.front().time;
  for (const Sample& sample : samples) {
    if (sample.time < next) continue;
    next = sample.time + spacing;
    Moment moment{sample.time + offsets.front()};
    bool complete = true;
    for (std::size_t k = 0; k < known.size() && complete; ++k) {
      const std::optional<Reading> reading = known[k]->read(moment.time - offsets[k], kWindow);
      complete = reading.has_value();
      if (!reading) break;
      moment.values[2 * k] = reading->value.real();
      moment.values[2 * k + 1] = reading->value.imag();
      moment.change += std::norm(reading->rate);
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
    double trace = 1e-12;
    for (int k = first; k < end; ++k) trace += scatter[k][k];
    for (int k = first; k < end; ++k) scatter[k][k] += 1e-7 * trace;
  }
  return (log_determinant(scatter, 0, known) + log_determinant(scatter, known, known + 2) -
          log_determinant(scatter, 0, known + 2)) /
         2;
}

}  // namespace

ClockMatch match_clocks(const std::vector<const Series*>& known,
                        const std::vector<double>& known_offsets, const Series& other, double guess,
                        double reach) {
  ClockMatch match{guess};
  if (known.front()->empty() || other.empty()) return match;
  const int channels = 2 * static_cast<int>(known.size());
  const int steps = static_cast<int>(reach / kStep);
  std::vector<Scatter> scatters(2 * steps + 1, Scatter{});
  std::vector<double> counts(scatters.size(), 0);
  for (Moment& moment : choose_moments(known, known_offsets)) {
    for (int step = -steps; step <= steps; ++step) {
      const auto reading = other.read(moment.time - guess - step * kStep, kWindow);
      if (!reading) continue;
      moment.values[channels] = reading->value.real();
      moment.values[channels + 1] = reading->value.imag();
      for (int i = 0; i < channels + 2; ++i) {
        for (int j = 0; j <= i; ++j) {
          scatters[step + steps][i][j] += moment.values[i] * moment.values[j];
        }
      }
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

std::vector<double> align_radar_clocks(DriveSignals& signals,
                                       const std::vector<std::optional<double>>& given) {
  const std::size_t count = signals.velocities.size();
  std::vector<std::vector<ClockMatch>> matches(count, std::vector<ClockMatch>(count));
  std::vector<double> sharing(count, 0);
  std::vector<bool> placed(count);
  for (std::size_t a = 0; a < count; ++a) {
    signals.clocks.offsets[a] = given[a].value_or(0);
    signals.clocks.fixed[a] = placed[a] = given[a] && !signals.velocities[a].empty();
    sharing[a] += signals.velocities[a].empty() ? 0 : 1;
    for (std::size_t b = 0; b < a; ++b) {
      const double guess = given[b].value_or(0) - given[a].value_or(0);
      matches[a][b] = matches[b][a] =
          match_clocks({&signals.velocities[a]}, {0}, signals.velocities[b], guess,
                       given[a] && given[b] ? 0 : kReach);
      matches[b][a].offset = -matches[a][b].offset;
      sharing[a] += matches[a][b].information;
      sharing[b] += matches[a][b].information;
    }
  }
  if (std::ranges::count(placed, true) == 0) {
    const auto lead = static_cast<std::size_t>(std::ranges::max_element(sharing) - sharing.begin());
    signals.clocks.fixed[lead] = placed[lead] = true;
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
    if (!given[b]) signals.clocks.offsets[b] = signals.clocks.offsets[a] + matches[a][b].offset;
    placed[b] = true;
  }
  return sharing;
}

void align_aiding_clock(DriveSignals& signals) {
  if (signals.gyro.empty()) return;
  Clocks& clocks = signals.clocks;
  clocks.fixed[clocks.aiding()] = false;
  ClockMatch best;
  const auto consider = [&](const std::vector<const Series*>& known,
                            const std::vector<double>& offsets) {
    const ClockMatch match = match_clocks(known, offsets, signals.gyro, 0, kReach);
    if (match.information > best.information) best = match;
  };
  consider({&signals.own_yaw_rate}, {0});
  // Two radars together show the turning, on any platform.
  std::optional<std::size_t> first;
  for (std::size_t radar = 0; radar < signals.velocities.size(); ++radar) {
    if (signals.velocities[radar].empty()) continue;
    if (first) {
      consider({&signals.velocities[*first], &signals.velocities[radar]},
               {clocks.offsets[*first], clocks.offsets[radar]});
    } else {
      first = radar;
      consider({&signals.velocities[radar]}, {clocks.offsets[radar]});
    }
  }
  clocks.offsets[clocks.aiding()] = best.offset;
}

}  // namespace radarcal
