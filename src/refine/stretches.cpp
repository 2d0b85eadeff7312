#include "refine/stretches.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "refine/mounts.hpp"
#include "refine/sightings.hpp"
#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

constexpr int kLongestStretch = 8;   // s: a target passes from a front radar to a rear one in half
constexpr int kShortestStretch = 2;  // s
constexpr double kBudget = 320;   // s, summed over radars; beyond it, lasting errors outweigh noise
constexpr double kSlowest = 0.2;  // m/s: a platform that stands sees nothing new
constexpr double kUnknownOffset = 0.4;  // s, one standard deviation
constexpr double kAroundJump = 2;       // s within which a scan may lie on either side of it

struct Stamp {
  const Scan* targets = nullptr;
  double time = 0;  // s on the reference's clock
  Clock clock;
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

std::vector<ClockSpan> clock_of(const DriveCalibration& drive, const std::string& name) {
  if (const auto spans = drive.clocks.find(name); spans != drive.clocks.end()) return spans->second;
  const auto offset = drive.time_offsets.find(name);
  if (offset == drive.time_offsets.end()) return {};
  return {{0, offset->second}};
}

std::span<const Motion> motion_of(const Calibration& start, std::size_t drive) {
  return {std::ranges::lower_bound(start.motion, drive, {}, &Motion::drive),
          std::ranges::upper_bound(start.motion, drive, {}, &Motion::drive)};
}

std::map<double, Span> seconds_of(const std::vector<Radar>& radars, const Drive& drive,
                                  std::size_t index, const Calibration& start) {
  const DriveCalibration& clocks = start.drives[index];
  double first = HUGE_VAL;
  for (const Track& track : drive.radars) {
    const std::vector<ClockSpan> spans = clock_of(clocks, track.name);
    if (spans.empty() || track.velocities.empty()) continue;
    first = std::min(first, track.statistics.first_time + value_of(spans[0].offset));
  }
  std::map<double, Span> seconds;
  for (std::size_t radar = 0; radar < radars.size(); ++radar) {
    const auto track = std::ranges::find(drive.radars, radars[radar].name, &Track::name);
    const std::vector<ClockSpan> spans = clock_of(clocks, radars[radar].name);
    if (track == drive.radars.end() || spans.empty()) continue;
    std::size_t at = 0;
    for (const Scan& targets : track->targets) {
      const auto age_by = [&](const ClockSpan& span) {
        const double age = targets.time + value_of(span.offset) - first;
        return age + value_of(span.drift) * (age - span.from);
      };
      while (at + 1 < spans.size() && age_by(spans[at]) > spans[at + 1].from - kAroundJump) ++at;
      const ClockSpan& span = spans[at];
      if ((at > 0 && age_by(span) < span.from + kAroundJump) || targets.doppler.empty()) continue;
      const double time = first + age_by(span);
      Span& second = seconds[std::floor(time)];
      second.stamps.resize(radars.size());
      second.stamps[radar].push_back(
          {&targets, time, {radar, index, at, sigma_of(span.offset, kUnknownOffset)}});
    }
  }
  for (const Motion& motion : motion_of(start, index)) {
    const auto second = seconds.find(std::floor(motion.time));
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
      Span span{drive, second->first, run / pieces};
      span.stamps.resize(second->second.stamps.size());
      for (int i = 0; i < span.seconds; ++i, ++second) {
        const Span& part = second->second;
        span.samples += part.samples;
        span.speeds += part.speeds;
        span.turning += part.turning;
        for (std::size_t radar = 0; radar < span.stamps.size(); ++radar) {
          for (const Stamp& stamp : part.stamps[radar]) {
            std::vector<Stamp>& kept = span.stamps[radar];
            if (kept.empty() || kept[0].clock == stamp.clock) kept.push_back(stamp);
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

  // A turn parts the two as well, and shows the targets from more sides.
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

Scene choose_stretches(std::vector<Radar> radars, const Recording& recording,
                       const Calibration& start, double travel) {
  std::vector<Span> spans;
  for (std::size_t drive = 0; drive < recording.drives.size(); ++drive) {
    add_spans(seconds_of(radars, recording.drives[drive], drive, start), drive, spans);
  }
  Scene scene{std::move(radars)};
  for (const Span& span : best_spans(std::move(spans), scene.radars.size())) {
    Stretch& stretch = scene.stretches.emplace_back();
    stretch.turned = span.seconds * span.turning / span.samples;
    stretch.path = reckon(motion_of(start, span.drive), span.start, span.seconds, travel);
    for (std::size_t radar = 0; radar < scene.radars.size(); ++radar) {
      const std::vector<Stamp>& stamps = span.stamps[radar];
      const Clock clock =
          stamps.empty() ? Clock{radar, span.drive, 0, kUnknownOffset} : stamps[0].clock;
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
