#include "cues/own_yaw_rate.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "cues/alignment.hpp"
#include "support/parallel.hpp"
#include "support/simd.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kSearchAngle = 0.16;   // rad around the coarse turn
constexpr double kAsideAngle = 0.1;     // rad from it, where only chance pairs are left
constexpr double kLargestShift = 0.03;  // rad that refining may move a turn
constexpr double kNoisyBend = 0.04;     // rad/s
constexpr double kLeastSigma = 2e-4;    // rad/s

// The coarse yaw rate as a smooth function of the drive's time.
class Guess {
 public:
  explicit Guess(const CoarseTurns& coarse) : frames_(coarse.frames), rates_(coarse.yaw_rate) {
    for (std::size_t row = 1; row + 1 < frames_.size(); ++row) {
      if (frames_[row + 1] - frames_[row - 1] != 2) continue;
      // A small second difference is noise, and is smoothed. A large one is real, and the averaging
      // over the span is undone.
      const double bend = coarse.yaw_rate[row - 1] + coarse.yaw_rate[row + 1] - 2 * rates_[row];
      const double noise = std::clamp(bend, -kNoisyBend, kNoisyBend);
      rates_[row] += noise / 4 - (bend - noise) * square(kAlignmentSpan / kTurnFrame) / 24;
    }
  }

  // Around the middle of frame `row`, as value + slope * t + curve * t^2.
  struct Local {
    double value = 0;
    double slope = 0;
    double curve = 0;

    double mean(double centre, double variance) const {
      return value + slope * centre + curve * (centre * centre + variance);
    }
  };

  Local around(std::size_t row) const {
    const bool has_before = row > 0 && frames_[row] - frames_[row - 1] == 1;
    const bool has_after = row + 1 < frames_.size() && frames_[row + 1] - frames_[row] == 1;
    if (!has_before || !has_after) return {rates_[row], 0, 0};
    return {rates_[row], (rates_[row + 1] - rates_[row - 1]) / (2 * kTurnFrame),
            (rates_[row + 1] + rates_[row - 1] - 2 * rates_[row]) / (2 * square(kTurnFrame))};
  }

 private:
  const std::vector<std::int64_t>& frames_;
  std::vector<double> rates_;
};

// What one radar adds to the guess in one frame.
struct Correction {
  double rate = 0;      // rad/s
  double variance = 0;  // zero where there is none
};

// The matches' summed triweight kernel, at one trial angle.
struct Peak {
  double height = 0;
  double slope = 0;
  double curvature = 0;
  double pull = 0;  // the curvature that a mean shift would use
  double slope_variance = 0;
};

Peak peak_at(const Matches& matches, double angle) {
  Four height{};
  Four slopes{};
  Four curvature{};
  Four pull{};
  Four slope_variance{};
  for (std::size_t k = 0; k < matches.count; k += kWidth<Four>) {
    const Four sharpness = load<Four>(&matches.sharpness[k]);
    const Four u = (load<Four>(&matches.angle[k]) - static_cast<float>(angle)) * sharpness;
    const Four inside = 1 - u * u;
    const Four weight = load<Four>(&matches.weight[k]) * (inside > 0 ? inside : Four{});
    const Four slope = weight * inside * u * sharpness;
    height += weight * inside * inside;
    slopes += slope;
    slope_variance += slope * slope;
    pull += weight * inside * sharpness * sharpness;
    curvature += weight * (1 - 5 * u * u) * sharpness * sharpness;
  }
  return {sum_of_lanes(height), sum_of_lanes(slopes), sum_of_lanes(curvature), sum_of_lanes(pull),
          sum_of_lanes(slope_variance)};
}

struct Support {
  double aligned = 0;
  double chance = 0;
};

Support support_of(const Matches& matches) {
  return {peak_at(matches, 0).height,
          (peak_at(matches, -kAsideAngle).height + peak_at(matches, kAsideAngle).height) / 2};
}

Correction climb(const Matches& matches, double chance, double span) {
  double angle = 0;
  Peak peak;
  for (int step = 0; step < 6; ++step) {
    peak = peak_at(matches, angle);
    if (peak.pull <= 0) return {};
    const double move = peak.slope / std::max(peak.curvature, 0.25 * peak.pull);
    angle += std::clamp(move, -0.01, 0.01);
    if (std::abs(move) < 3e-4) break;
  }
  const bool stands_out = peak.height - chance > 2 * std::sqrt(chance + 1);
  if (!stands_out || peak.curvature < 0.1 * peak.pull || std::abs(angle) > kLargestShift) return {};
  return {angle / span, peak.slope_variance / square(peak.curvature * span) + square(kLeastSigma)};
}

std::vector<Correction> correct(const RadarView& view, const CoarseTurns& coarse,
                                const Guess& guess) {
  std::vector<Correction> corrections(coarse.frames.size());
  const std::vector<ScanPair> pairs = scan_pairs(view);
  TargetMatcher matcher;
  Matches matches;
  Support total;
  auto pair = pairs.begin();
  for (std::size_t row = 0; row < coarse.frames.size(); ++row) {
    const Guess::Local local = guess.around(row);
    const double middle = middle_of_frame(coarse.frames[row]);
    matches.count = 0;
    double spans = 0;
    double count = 0;
    for (; pair != pairs.end() && pair->frame == coarse.frames[row]; ++pair) {
      const double span = pair->to - pair->from;
      const double centre = (pair->from + pair->to) / 2;
      const auto velocity = view.velocity->read(centre, span / std::sqrt(2.0));
      if (!velocity) continue;
      const double rate = local.mean(view.clock.time_of(centre) - middle, span * span / 12);
      // The integral of the velocity in the turning frame, to third order in the span.
      const Vector2 bend = left_of(rate * velocity->rate.head<2>() - local.slope * velocity->xy()) -
                           rate * rate / 2 * velocity->xy();
      const Vector2 displacement = span * velocity->xy() + span * span * span / 12 * bend;
      matcher.match(*pair->earlier, *pair->later, displacement, rate * span, kSearchAngle, matches);
      spans += span;
      ++count;
    }
    if (matches.count == 0) continue;
    const Support support = support_of(matches);
    total.aligned += support.aligned;
    total.chance += support.chance;
    corrections[row] = climb(matches, support.chance, spans / count);
  }
  // Where no landmarks persist, the coarse path follows noise and finds little more than chance.
  if (total.aligned < 2 * total.chance) corrections.assign(corrections.size(), {});
  return corrections;
}

// The inverse-variance mean over the radars but `skipped`.
Correction combine(const std::vector<std::vector<Correction>>& radars, std::size_t row,
                   std::optional<std::size_t> skipped = std::nullopt) {
  double information = 0;
  double sum = 0;
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    const Correction& one = radars[radar][row];
    if (one.variance == 0 || radar == skipped) continue;
    information += 1 / one.variance;
    sum += one.rate / one.variance;
  }
  return information > 0 ? Correction{sum / information, 1 / information} : Correction{};
}

// Pairs share detections, so their variances are too small. Each radar's are scaled to its
// disagreement with the others.
void scale_to_disagreement(std::vector<std::vector<Correction>>& radars) {
  constexpr double kWhenAlone = 4;
  constexpr std::size_t kEnoughFrames = 12;
  std::vector<double> factors(radars.size(), kWhenAlone);
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    std::vector<double> deviations;
    for (std::size_t row = 0; row < radars[radar].size(); ++row) {
      const Correction& own = radars[radar][row];
      const Correction others = combine(radars, row, radar);
      if (own.variance == 0 || others.variance == 0) continue;
      deviations.push_back((own.rate - others.rate) / std::sqrt(own.variance + others.variance));
    }
    if (deviations.size() >= kEnoughFrames) {
      factors[radar] = std::max(1.0, square(robust_sigma(std::move(deviations))));
    }
  }
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    for (Correction& one : radars[radar]) one.variance *= factors[radar];
  }
}

// A radar that is far from the others in one frame counts for less there.
void discount_outliers(std::vector<std::vector<Correction>>& radars, std::size_t row) {
  std::vector<double> rates;
  for (const auto& radar : radars) {
    if (radar[row].variance > 0) rates.push_back(radar[row].rate);
  }
  const double centre = median(std::move(rates));
  for (auto& radar : radars) {
    Correction& one = radar[row];
    if (one.variance > 0) one.variance += square(one.rate - centre) / 4;
  }
}

}  // namespace

Series refine_yaw_rate(const std::vector<RadarView>& views, const CoarseTurns& coarse,
                       int threads) {
  const Guess guess(coarse);
  std::vector<std::vector<Correction>> radars(views.size());
  parallel_for(views.size(), threads,
               [&](std::size_t radar) { radars[radar] = correct(views[radar], coarse, guess); });
  scale_to_disagreement(radars);

  // Each value is a mean over the span, and then over the frame.
  const double kernel_variance = (square(kAlignmentSpan) + square(kTurnFrame)) / 12;
  std::vector<Sample> samples;
  for (std::size_t row = 0; row < coarse.frames.size(); ++row) {
    discount_outliers(radars, row);
    const Correction correction = combine(radars, row);
    if (correction.variance == 0) continue;
    samples.push_back(scalar_sample(middle_of_frame(coarse.frames[row]),
                                    guess.around(row).mean(0, kernel_variance) + correction.rate,
                                    correction.variance));
  }

  return Series(std::move(samples), kernel_variance);
}

}  // namespace radarcal
