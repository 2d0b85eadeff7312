#include "refine/stretches.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "refine/averaging.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

constexpr int kLongestStretch = 8;  // s: a landmark passes from a front radar to a rear one in half
constexpr int kShortestStretch = 2;  // s
constexpr double kBudget = 320;   // s, summed over radars; beyond it, lasting errors outweigh noise
constexpr double kSlowest = 0.2;  // m/s: a platform that stands sees nothing new

struct Stamp {
  const Scan* targets = nullptr;
  double time = 0;        // s of the drive's time
  std::size_t piece = 0;  // of its clock
};

// One second of one drive, or the sum of several.
struct Span {
  std::size_t drive = 0;
  double start = 0;
  int seconds = 0;
  std::vector<std::vector<Stamp>> stamps;  // by radar
  double samples = 0;                      // of the motion
  double speeds = 0;
  double turning = 0;

  double speed() const { return speeds / samples; }
  double radars() const {
    return static_cast<double>(std::ranges::count_if(stamps, [](auto& s) { return !s.empty(); }));
  }
};

std::span<const Motion> motion_of(const Start& start, std::size_t drive) {
  return {std::ranges::lower_bound(start.motion, drive, {}, &Motion::drive),
          std::ranges::upper_bound(start.motion, drive, {}, &Motion::drive)};
}

// The standard deviation of a radar's offset against the mean of the drive's radars, so that none
// of them is special.
Clock clock_of(const std::vector<Radar>& radars, std::size_t radar, std::size_t drive,
               std::size_t piece, const Start& start) {
  const JointPosterior& posterior = start.estimate.posterior;
  const Estimate offset = posterior.of([&](const Parameters& p) {
    double sum = 0;
    for (const Radar& other : radars)
      sum += p.get(kClockOffset, {Sensor::radar(other.index), drive});
    return p.get(kClockOffset, {Sensor::radar(radars[radar].index), drive, piece}) -
           sum / static_cast<double>(radars.size());
  });
  // The mean holds a share of its own error, which the difference lacks.
  const auto count = static_cast<double>(radars.size());
  return {radar, drive, piece, sigma_of(offset) * std::sqrt(count / std::max(count - 1, 1.0))};
}

// By the second, counted from the drive's first motion, which no shift of a clock moves.
std::map<double, Span> seconds_of(const std::vector<Radar>& radars, std::size_t d,
                                  const Clocks& clocks, const Start& start) {
  const DriveSignals& drive = start.drives[d];
  const std::span<const Motion> motions = motion_of(start, d);
  std::map<double, Span> seconds;
  if (motions.empty()) return seconds;
  const auto second_of = [&](double time) { return std::floor(time - motions.front().time); };
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    const std::size_t index = radars[radar].index;
    if (drive.velocities[index].empty()) continue;
    const auto& clock = clocks.of_radar(index);
    for (const Scan& targets : drive.tracks[index]->targets) {
      const double time = clock.time_of(targets.time - drive.origin);
      if (near_jump(clock, time) || targets.doppler.empty()) continue;
      Span& second = seconds[second_of(time)];
      second.start = motions.front().time + second_of(time);
      second.stamps.resize(radars.size());
      second.stamps[radar].push_back({&targets, time, clock.piece_at(time)});
    }
  }
  for (const Motion& motion : motions) {
    const auto second = seconds.find(second_of(motion.time));
    if (second == seconds.end()) continue;
    ++second->second.samples;
    second->second.speeds += length({motion.vx, motion.vy});
    second->second.turning += std::abs(motion.yaw_rate);
  }
  std::erase_if(seconds, [&](const auto& entry) {
    const Span& second = entry.second;
    return (second.radars() < 2 && radars.size() > 1) || second.speeds <= kSlowest * second.samples;
  });
  return seconds;
}

// Cuts each unbroken run of seconds into equal spans.
void add_spans(const std::map<double, Span>& seconds, std::size_t drive, std::vector<Span>& spans) {
  for (auto second = seconds.begin(); second != seconds.end();) {
    int run = 0;
    for (auto end = second; end != seconds.end() && end->first == second->first + run; ++end) ++run;
    run = std::max(run, 1);  // for stamps so large that a second is lost in them
    for (int pieces = (run + kLongestStretch - 1) / kLongestStretch; pieces > 0; --pieces) {
      Span span{drive, second->second.start, run / pieces};
      span.stamps.resize(second->second.stamps.size());
      for (int i = 0; i < span.seconds; ++i, ++second) {
        const Span& part = second->second;
        span.samples += part.samples;
        span.speeds += part.speeds;
        span.turning += part.turning;
        for (std::size_t radar = 0; radar < span.stamps.size(); ++radar) {
          for (const Stamp& stamp : part.stamps[radar]) {
            std::vector<Stamp>& kept = span.stamps[radar];
            if (kept.empty() || kept[0].piece == stamp.piece) kept.push_back(stamp);
          }
        }
      }
      run -= span.seconds;
      if (span.seconds >= kShortestStretch) spans.push_back(std::move(span));
    }
  }
}

// A radar's information on its position along the road and its clock, which a span sees as
// position + speed x offset.
struct Design {
  double weight = 1;
  double speeds = 0;
  double squares = 1;

  // A turn also separates the two, and shows the landmarks from more sides.
  Design with(const Span& span) const {
    const double turned = span.seconds * span.turning / span.samples;
    const double gain = span.seconds * span.radars() * (1 + std::min(turned, 1.0));
    return {weight + gain, speeds + gain * span.speed(), squares + gain * square(span.speed())};
  }
  double log_determinant() const { return std::log(weight * squares - square(speeds)); }
};

// Greedy D-optimal design.
std::vector<Span> best_spans(std::vector<Span> spans, std::size_t radars) {
  std::vector<Design> designs(radars);
  const auto gain = [&](const Span& span) {
    double sum = 0;
    for (std::size_t radar = 0; radar < radars; ++radar) {
      if (span.stamps[radar].empty()) continue;
      sum += designs[radar].with(span).log_determinant() - designs[radar].log_determinant();
    }
    return sum;
  };
  std::vector<Span> chosen;
  for (double spent = 0; spent < kBudget && !spans.empty();) {
    const auto best = std::ranges::max_element(spans, {}, gain);
    spent += best->seconds * best->radars();
    for (std::size_t radar = 0; radar < radars; ++radar) {
      if (!best->stamps[radar].empty()) designs[radar] = designs[radar].with(*best);
    }
    chosen.push_back(std::move(*best));
    spans.erase(best);
  }
  return chosen;
}

}  // namespace

Scene choose_stretches(std::vector<Radar> radars, const Start& start) {
  const std::vector<Clocks> clocks = start.estimate.solution.clocks();
  std::vector<Span> spans;
  for (std::size_t drive = 0; drive < clocks.size(); ++drive)
    add_spans(seconds_of(radars, drive, clocks[drive], start), drive, spans);

  Scene scene{std::move(radars), {}, {}, start.drives.front().errors->doppler_scale_sigma};
  for (const Span& span : best_spans(std::move(spans), scene.radars.size())) {
    Stretch& stretch = scene.stretches.emplace_back();
    stretch.turned = span.seconds * span.turning / span.samples;
    stretch.path = reckon(motion_of(start, span.drive), span.start, span.seconds, start.travel);
    for (std::size_t radar = 0; radar < scene.radars.size(); ++radar) {
      const std::vector<Stamp>& stamps = span.stamps[radar];
      const Clock clock =
          clock_of(scene.radars, radar, span.drive, stamps.empty() ? 0 : stamps[0].piece, start);
      const auto known = std::ranges::find(scene.clocks, clock);
      stretch.clocks.push_back(static_cast<std::size_t>(known - scene.clocks.begin()));
      if (known == scene.clocks.end()) scene.clocks.push_back(clock);
      std::vector<TimedScan>& scans = stretch.scans.emplace_back();
      for (const Stamp& stamp : stamps) scans.push_back({stamp.targets, stamp.time - span.start});
    }
  }
  for (std::size_t radar = 0; radar < scene.radars.size(); ++radar) {
    scene.radars[radar].half_view = half_view_of(scene.stretches, radar);
  }
  return scene;
}

}  // namespace radarcal::refine
