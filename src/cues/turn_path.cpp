#include "cues/turn_path.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cues/alignment.hpp"
#include "support/parallel.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kRatePerBin = Votes::kBin / kAlignmentSpan;
// What a change of yaw rate costs the path, where a clear peak in one frame earns 1.
constexpr float kCostPerBin = 3 * kRatePerBin;
// A robot can change it abruptly, so a large change costs little more than a moderate one.
constexpr float kCostOfJump = 0.45F;
constexpr float kCostPerBinOfJump = 0.3F * kRatePerBin;
constexpr int kLeastTurnInBins = 3;  // a turn and its mirror image must not share a peak

// One row of Votes::kBins scores per frame; empty where a radar has no votes.
using Scores = std::vector<std::vector<float>>;

// Beside a guard rail the detections also line up under a turn about some point of it. At speed no
// tyre could hold such a turn.
void discount_impossible_turns(double speed, std::vector<float>& scores) {
  constexpr double kHardCornering = 12;  // m/s^2
  for (int bin = 0; bin < Votes::kBins; ++bin) {
    const double strain = (bin - Votes::kCentre) * kRatePerBin * speed / kHardCornering;
    scores[bin] /= static_cast<float>(1 + square(square(strain)));
  }
}

Scores score_frames(const RadarView& view, const std::vector<ScanPair>& pairs,
                    const std::vector<std::int64_t>& frames) {
  constexpr float kFewTargets = 2;
  Scores scores(frames.size());
  TargetMatcher matcher;
  Matches matches;
  auto pair = pairs.begin();
  for (std::size_t row = 0; row < frames.size(); ++row) {
    const auto first = pair;
    while (pair != pairs.end() && pair->frame == frames[row]) ++pair;
    if (first == pair) continue;
    // One pair a frame finds the peak, and leaves the others to test it.
    const ScanPair& chosen = first[(pair - first) / 2];
    const auto displacement = displacement_between(*view.velocity, chosen.from, chosen.to);
    if (!displacement) continue;
    matches.count = 0;
    matcher.match(*chosen.earlier, *chosen.later, *displacement, 0, Votes::kLargestAngle, matches);
    Votes votes;
    votes.add(matches, kAlignmentSpan / (chosen.to - chosen.from));
    scores[row] = votes.peaks();
    discount_impossible_turns(displacement->norm() / (chosen.to - chosen.from), scores[row]);
    const float scale = 1 / (*std::ranges::max_element(scores[row]) + kFewTargets);
    for (float& score : scores[row]) score *= scale;
  }
  return scores;
}

// The best score that each bin can be reached with, and from which bin.
struct Arrivals {
  std::vector<float> score;
  std::vector<std::uint8_t> from;
};

// Viterbi's transition step. Its cost is linear in the change, so two sweeps suffice (a distance
// transform).
Arrivals arrive(const std::vector<float>& scores, float cost_per_bin) {
  Arrivals arrivals{scores, std::vector<std::uint8_t>(Votes::kBins)};
  std::iota(arrivals.from.begin(), arrivals.from.end(), 0);
  const auto relax = [&](int bin, int neighbour) {
    if (arrivals.score[neighbour] - cost_per_bin <= arrivals.score[bin]) return;
    arrivals.score[bin] = arrivals.score[neighbour] - cost_per_bin;
    arrivals.from[bin] = arrivals.from[neighbour];
  };
  for (int bin = 1; bin < Votes::kBins; ++bin) relax(bin, bin - 1);
  for (int bin = Votes::kBins - 2; bin >= 0; --bin) relax(bin, bin + 1);
  return arrivals;
}

// Viterbi's algorithm.
std::vector<int> viterbi(const Scores& scores, const std::vector<std::int64_t>& frames,
                         bool may_jump) {
  std::vector<std::uint8_t> came_from(scores.size() * Votes::kBins);
  std::vector<float> best(Votes::kBins, 0);
  for (std::size_t row = 0; row < scores.size(); ++row) {
    const auto apart = static_cast<float>(row == 0 ? 1 : frames[row] - frames[row - 1]);
    const Arrivals gently = arrive(best, kCostPerBin / apart);
    const Arrivals by_jump = may_jump ? arrive(best, kCostPerBinOfJump / apart) : gently;
    const float level = gently.score[Votes::kCentre];
    for (int bin = 0; bin < Votes::kBins; ++bin) {
      const bool jumps = by_jump.score[bin] - kCostOfJump > gently.score[bin];
      came_from[row * Votes::kBins + bin] = (jumps ? by_jump : gently).from[bin];
      best[bin] = (jumps ? by_jump.score[bin] - kCostOfJump : gently.score[bin]) - level +
                  (scores[row].empty() ? 0 : scores[row][bin]);
    }
  }
  std::vector<int> path(scores.size());
  int bin = static_cast<int>(std::ranges::max_element(best) - best.begin());
  for (std::size_t row = scores.size(); row-- > 0;) {
    path[row] = bin;
    bin = came_from[row * Votes::kBins + bin];
  }
  return path;
}

// Jumps let a path follow spurious peaks, so they are allowed only where they raise its score
// clearly.
std::vector<int> best_path(const Scores& scores, const std::vector<std::int64_t>& frames) {
  const auto earned = [&](const std::vector<int>& path) {
    double sum = 0;
    for (std::size_t row = 0; row < path.size(); ++row)
      sum += scores[row].empty() ? 0 : scores[row][path[row]];
    return sum;
  };
  constexpr double kClearlyMore = 1.25;
  std::vector<int> gentle = viterbi(scores, frames, false);
  double on_offer = 0;
  for (const std::vector<float>& row : scores) on_offer += row.empty() ? 0 : std::ranges::max(row);
  if (on_offer < kClearlyMore * earned(gentle)) return gentle;
  const std::vector<int> jumping = viterbi(scores, frames, true);
  return earned(jumping) > kClearlyMore * earned(gentle) ? jumping : gentle;
}

double agreement(const Scores& own, const Scores& other, const std::vector<int>& path) {
  double sum = 0;
  double squares = 0.5;  // a few frames alone never decide
  for (std::size_t row = 0; row < path.size(); ++row) {
    if (own[row].empty() || other[row].empty()) continue;
    if (std::abs(path[row] - Votes::kCentre) < kLeastTurnInBins) continue;
    const double lead = own[row][path[row]] - own[row][2 * Votes::kCentre - path[row]];
    sum += lead;
    squares += lead * lead;
  }
  return sum / std::sqrt(squares);
}

Scores sum_of(const std::vector<Scores>& per_radar, std::size_t rows) {
  Scores total(rows, std::vector<float>(Votes::kBins, 0));
  for (const Scores& scores : per_radar) {
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t bin = 0; bin < scores[row].size(); ++bin)
        total[row][bin] += scores[row][bin];
    }
  }
  return total;
}

// Between bins, by the parabola through the peak's neighbours.
double rate_at(const std::vector<float>& scores, int bin) {
  double shift = 0;
  if (bin > 0 && bin + 1 < Votes::kBins) {
    const double curvature = 2 * scores[bin] - scores[bin - 1] - scores[bin + 1];
    if (curvature > 0) shift = (scores[bin + 1] - scores[bin - 1]) / (2 * curvature);
  }
  return (bin - Votes::kCentre + std::clamp(shift, -0.5, 0.5)) * kRatePerBin;
}

}  // namespace

std::vector<ScanPair> scan_pairs(const RadarView& view) {
  std::vector<ScanPair> pairs;
  const std::vector<Scan>& targets = *view.targets;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const std::optional<std::size_t> later = partner_of(targets, i);
    if (!later) continue;
    const double from = targets[i].time - view.origin;
    const double to = targets[*later].time - view.origin;
    const double frame = std::floor(view.clock.time_of((from + to) / 2) / kTurnFrame);
    pairs.push_back({&targets[i], &targets[*later], from, to, static_cast<std::int64_t>(frame)});
  }
  // A clock may jump back.
  std::ranges::stable_sort(pairs, {}, &ScanPair::frame);
  return pairs;
}

CoarseTurns find_coarse_turns(const std::vector<RadarView>& views, int threads) {
  CoarseTurns turns;
  std::vector<std::vector<ScanPair>> pairs;
  for (const RadarView& view : views) {
    pairs.push_back(scan_pairs(view));
    for (const ScanPair& pair : pairs.back()) turns.frames.push_back(pair.frame);
  }
  std::ranges::sort(turns.frames);
  turns.frames.erase(std::unique(turns.frames.begin(), turns.frames.end()), turns.frames.end());

  std::vector<Scores> scores(views.size());
  std::vector<std::vector<int>> paths(views.size());
  turns.by_radar.resize(views.size());
  parallel_for(views.size(), threads, [&](std::size_t radar) {
    scores[radar] = score_frames(views[radar], pairs[radar], turns.frames);
    paths[radar] = best_path(scores[radar], turns.frames);
    std::vector<Sample> rates;
    for (std::size_t row = 0; row < turns.frames.size(); ++row) {
      if (scores[radar][row].empty()) continue;
      rates.push_back(scalar_sample(middle_of_frame(turns.frames[row]),
                                    rate_at(scores[radar][row], paths[radar][row])));
    }
    turns.by_radar[radar] = Series(std::move(rates));
  });
  turns.agreement.assign(views.size(), std::vector<double>(views.size(), 0));
  for (std::size_t a = 0; a < views.size(); ++a) {
    for (std::size_t b = 0; b < views.size(); ++b) {
      if (a != b) turns.agreement[a][b] = agreement(scores[a], scores[b], paths[b]);
    }
  }

  const Scores total = sum_of(scores, turns.frames.size());
  const std::vector<int> path = best_path(total, turns.frames);
  for (std::size_t row = 0; row < path.size(); ++row) {
    turns.yaw_rate.push_back(rate_at(total[row], path[row]));
  }
  return turns;
}

}  // namespace radarcal
