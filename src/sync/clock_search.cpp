#include "sync/clock_search.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <unordered_map>

#include <numeric>
#include "support/parallel.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

constexpr double kStep = 0.125;  // s between trial offsets

// Errors drift, so this many moments count as one independent sample.
constexpr double kMomentsPerSample = 4;
constexpr int kMostChannels = 6;
constexpr std::size_t kMomentsFromAfar = 60;
constexpr double kFewestFarMoments = 30;  // fewer match something in a minute by chance
constexpr double kAlike = 1e-4;           // real radars agree to about 1%
constexpr std::size_t kNeighbours = 6;    // that each radar of a large rig is matched with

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
                            (4 * kMostClockMoments));
  for (const double stamp : known.front().series.times_spaced_by(spacing)) {
    Moment moment{known.front().clock.time_of(stamp)};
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
  moments.resize(std::min(moments.size(), kMostClockMoments));
  return moments;
}

// Nats per moment between the known channels and the two that follow them. `ridge` is the share of
// their power below which channels count as alike; it also keeps an unused one from being singular.
double mutual_information(Scatter scatter, int known, double ridge) {
  for (const auto& [first, end] : {std::pair(0, known), std::pair(known, known + 2)}) {
    auto variances = scatter.diagonal().segment(first, end - first).array();
    variances += ridge * (variances.sum() + 1e-12);
  }
  return (log_determinant(scatter, 0, known) + log_determinant(scatter, known, known + 2) -
          log_determinant(scatter, 0, known + 2)) /
         2;
}

// What the signals share at each of a row of offsets.
struct Profile {
  std::vector<double> shared;  // nats per moment; zero where they overlap too little
  std::vector<double> counts;
};

// `read(moment, i)` gives the other signal at the i-th offset.
template <typename Read>
Profile profile_of(const std::vector<Moment>& moments, int channels, int offsets, double ridge,
                   const Read& read) {
  Profile profile{std::vector<double>(offsets, 0), std::vector<double>(offsets, 0)};
  for (int i = 0; i < offsets; ++i) {
    Scatter scatter = Scatter::Zero();
    for (const Moment& moment : moments) {
      const std::optional<Vector2> other = read(moment, i);
      if (!other) continue;
      Values values = moment.values;
      values.segment<2>(channels) = *other;
      scatter.noalias() += values * values.transpose();
      ++profile.counts[i];
    }
    if (profile.counts[i] >= 2 * (channels + 2))
      profile.shared[i] = mutual_information(scatter, channels, ridge);
  }
  const double enough = std::ranges::max(profile.counts) / 2;
  for (int i = 0; i < offsets; ++i) {
    if (profile.counts[i] < enough) profile.shared[i] = 0;
  }
  return profile;
}

std::optional<Vector2> mean_at(const Series& series, double stamp) {
  const std::optional<Reading> reading = series.read(stamp, kWindow);
  return reading ? std::optional(reading->xy()) : std::nullopt;
}

ClockMatch match_near(const std::vector<Moment>& moments, int channels, const Series& other,
                      double guess, double reach) {
  const int steps = static_cast<int>(reach / kStep);
  const Profile profile =
      profile_of(moments, channels, 2 * steps + 1, 1e-7, [&](const Moment& moment, int i) {
        return mean_at(other, moment.time - guess - (i - steps) * kStep);
      });
  const std::vector<double>& shared = profile.shared;
  const auto best = static_cast<std::size_t>(std::ranges::max_element(shared) - shared.begin());
  const double lead = (shared[best] - shared[steps]) * profile.counts[best] / kMomentsPerSample;
  ClockMatch match{guess, lead > 3, shared[best] * profile.counts[best]};
  if (!match.clear) return match;
  match.offset = guess + (static_cast<double>(best) - steps) * kStep;
  if (best > 0 && best + 1 < shared.size()) {
    // Parabolic interpolation of the unexplained variance, which is quadratic in the offset.
    const auto misfit = [&](std::size_t i) { return std::exp(2 * (shared[best] - shared[i])); };
    const double curvature = misfit(best - 1) + misfit(best + 1) - 2;
    if (curvature > 0)
      match.offset += kStep * (misfit(best - 1) - misfit(best + 1)) / curvature / 2;
  }
  return match;
}

// The best offset on a coarse grid, for which each part of the other signal is read only once.
double roughly_far(const std::vector<Moment>& moments, int channels, const Series& other,
                   double guess) {
  constexpr int kSteps = static_cast<int>(kFarthestClock / kWindow);
  std::unordered_map<std::int64_t, std::optional<Vector2>> grid;
  const Profile profile =
      profile_of(moments, channels, 2 * kSteps + 1, kAlike, [&](const Moment& moment, int i) {
        const std::int64_t cell = std::llround((moment.time - guess) / kWindow) - (i - kSteps);
        const auto [entry, is_new] = grid.try_emplace(cell);
        if (is_new) entry->second = mean_at(other, static_cast<double>(cell) * kWindow);
        return entry->second;
      });
  return guess + kWindow * static_cast<double>(std::ranges::max_element(profile.shared) -
                                               profile.shared.begin() - kSteps);
}

// The radars that have velocities. A match is not quite symmetric, so they go by name, and the
// order of the inputs does not matter.
std::vector<std::size_t> radars_by_name(const DriveSignals& signals) {
  std::vector<std::size_t> radars(signals.velocities.size());
  std::iota(radars.begin(), radars.end(), 0);
  std::erase_if(radars, [&](std::size_t radar) { return signals.velocities[radar].empty(); });
  std::ranges::sort(radars, {}, [&](std::size_t radar) { return signals.tracks[radar]->name; });
  return radars;
}

}  // namespace

ClockMatch match_clocks(const std::vector<TimedSeries>& known, const Series& other, double guess,
                        double reach) {
  if (known.front().series.empty() || other.empty()) return {guess};
  const int channels = 2 * static_cast<int>(known.size());
  const std::vector<Moment> moments = choose_moments(known);
  const ClockMatch near = match_near(moments, channels, other, guess, std::min(reach, kNearReach));
  if (reach <= kNearReach) return near;
  // A drive may repeat itself, so a far offset must leave less than half of the near one's misfit.
  std::vector<Moment> few;
  for (std::size_t i = 0; i < moments.size(); i += moments.size() / kMomentsFromAfar + 1)
    few.push_back(moments[i]);
  const double rough = roughly_far(few, channels, other, guess);
  if (std::abs(rough - near.offset) < 2 * kWindow) return near;
  ClockMatch far = match_near(moments, channels, other, rough, 1.5 * kWindow);
  const auto shared_at = [&](double offset) {
    return profile_of(moments, channels, 1, kAlike, [&](const Moment& moment, int /*i*/) {
      return mean_at(other, moment.time - offset);
    });
  };
  const Profile there = shared_at(far.offset);
  const Profile here = shared_at(near.offset);
  far.clear =
      there.counts[0] >= kFewestFarMoments && there.shared[0] > here.shared[0] + std::log(2.0);
  return far.clear ? far : near;
}

AlignedClocks align_clocks(const DriveSignals& signals,
                           const std::vector<std::optional<double>>& given,
                           std::vector<ClockEdge> edges) {
  const std::vector<Series>& velocities = signals.velocities;
  const std::vector<std::size_t> radars = radars_by_name(signals);
  AlignedClocks aligned{{}, std::vector<double>(velocities.size(), 0)};
  if (radars.empty()) return aligned;

  // Every clock is first searched over the full reach, against the radar that has most velocities.
  const std::size_t first =
      std::ranges::max(radars, {}, [&](std::size_t k) { return velocities[k].samples().size(); });
  std::vector<double> rough(velocities.size());
  parallel_for(radars.size(), signals.threads, [&](std::size_t i) {
    const std::size_t radar = radars[i];
    const double guess = given[radar].value_or(0) - given[first].value_or(0);
    const bool known = radar == first || (given[radar] && given[first]);
    const double found =
        known
            ? guess
            : match_clocks({{velocities[first]}}, velocities[radar], guess, kFarthestClock).offset;
    rough[radar] = std::abs(found - guess) > kNearReach - kStep ? found : guess;
  });
  std::vector<std::vector<ClockEdge>> pairs(radars.size());
  parallel_for(radars.size(), signals.threads, [&](std::size_t i) {
    for (std::size_t j = 0; j < i; ++j) {
      const std::size_t a = radars[i];
      const std::size_t b = radars[j];
      ClockMatch match{rough[b] - rough[a]};
      if (i - j <= kNeighbours || b == first) {
        match = match_clocks({{velocities[a]}}, velocities[b], match.offset,
                             given[a] && given[b] ? 0 : kNearReach);
      }
      pairs[i].push_back({Sensor::radar(a), Sensor::radar(b), match});
    }
  });
  for (const std::vector<ClockEdge>& of_radar : pairs) {
    for (const ClockEdge& edge : of_radar) {
      for (const Sensor end : {edge.from, edge.to})
        aligned.sharing[end.index] += edge.match.information;
      edges.push_back(edge);
    }
  }

  std::map<Sensor, Clock>& clocks = aligned.clocks.listed;
  for (const std::size_t radar : radars) {
    ++aligned.sharing[radar];
    if (given[radar]) clocks[Sensor::radar(radar)] = Clock::with_offset(*given[radar], false);
  }
  if (clocks.empty()) {
    const std::size_t lead =
        std::ranges::max(radars, {}, [&](std::size_t k) { return aligned.sharing[k]; });
    clocks[Sensor::radar(lead)] = Clock::with_offset(rough[lead], false);
  }
  // Prim's algorithm, so that no sensor has to overlap with all.
  std::ranges::stable_sort(edges, std::greater(),
                           [](const ClockEdge& edge) { return edge.match.information; });
  const auto joins = [&](const ClockEdge& edge) {
    return clocks.contains(edge.from) != clocks.contains(edge.to);
  };
  for (auto edge = edges.end(); (edge = std::ranges::find_if(edges, joins)) != edges.end();) {
    const bool forward = clocks.contains(edge->from);
    const double known = clocks.at(forward ? edge->from : edge->to).offset_at(0);
    clocks[forward ? edge->to : edge->from] =
        Clock::with_offset(known + (forward ? 1 : -1) * edge->match.offset, true);
  }
  return aligned;
}

Clock align_yaw_rate_clock(const DriveSignals& signals, Sensor sensor) {
  ClockMatch best;
  const auto consider = [&](const std::vector<TimedSeries>& known) {
    const ClockMatch match =
        match_clocks(known, signals.of(yaw_rate_of(sensor)), 0, kFarthestClock);
    if (match.information > best.information) best = match;
  };
  for (const Channel other : kYawRates) {
    if (other.sensor != sensor && signals.clocks.listed.contains(other.sensor))
      consider({{signals.of(other), signals.clocks.of(other.sensor)}});
  }
  // Two radars together show the turning, on any platform.
  std::vector<TimedSeries> radars;
  for (const std::size_t radar : radars_by_name(signals)) {
    if (radars.size() == 2) radars.pop_back();
    radars.push_back({signals.velocities[radar], signals.clocks.of_radar(radar)});
    consider(radars);
  }
  return Clock::with_offset(best.offset, true);
}

}  // namespace radarcal
