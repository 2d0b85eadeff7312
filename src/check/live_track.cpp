#include "check/live_track.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sync/instants.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kNewest = 32;
constexpr std::size_t kScansPerSample = 3;
constexpr std::size_t kMostSamples = 128;
constexpr double kLongestStep = 0.5;    // s: a longer one is a pause, not driving
constexpr double kShortestStep = 0.01;  // s: bounds memory whatever the stamps do

double time_of(const LiveTrack::Entry& entry) { return entry.velocity.time; }

}  // namespace

Track LiveTrack::Snapshot::track(double from) const {
  Track track = empty_track;
  const std::size_t stride = entries.size() / (kScansPerSample * kMostSamples) + 1;
  std::size_t samples = 0;
  for (const Entry& entry : entries) {
    if (time_of(entry) < from) continue;
    track.velocities.push_back(entry.velocity);
    if (entry.targets) track.targets.push_back(*entry.targets);
    if (entry.sample && samples++ % stride == 0) track.samples.push_back(*entry.sample);
  }
  return track;
}

double LiveTrack::Snapshot::start_of_last(double seconds) const {
  if (entries.empty()) return -HUGE_VAL;
  const double driven = entries.back().driven - seconds;
  return time_of(
      *std::ranges::find_if(entries, [&](const Entry& one) { return one.driven >= driven; }));
}

LiveTrack::LiveTrack(const std::string& name, const RadarOptions& options, double history)
    : name_(name), options_(options), history_(history), processor_(name, options) {}

bool LiveTrack::admits(double time, Watchdog& watchdog) {
  if (!gate_.admits(time)) return false;
  watchdog.hear(name_, time);
  return true;
}

bool LiveTrack::needs(double time) const {
  constexpr double kMargin = 5;  // s
  const auto next = std::ranges::lower_bound(entries_, time - kMargin, {}, time_of);
  return time > gate_.last() - kMargin ||
         (next != entries_.end() && time_of(*next) < time + kMargin);
}

void LiveTrack::add(const Scan& scan, Watchdog& watchdog) {
  if (!admits(scan.time, watchdog)) return;
  processor_.add(scan, [&](const Scan& levelled, const EgoEstimate& estimate) {
    if (!estimate.velocity) return;
    Entry entry{*estimate.velocity};
    entry.targets = std::make_shared<Scan>(thinner_.thin(levelled, estimate.inliers));
    if (solved_++ % kScansPerSample == 0) entry.sample = std::make_shared<Scan>(levelled);
    keep(std::move(entry), watchdog);
  });
}

void LiveTrack::add(const EgoVelocity& velocity, Watchdog& watchdog) {
  if (!admits(velocity.time, watchdog)) return;
  if (const std::optional<EgoVelocity> levelled = processor_.add(velocity))
    keep({*levelled}, watchdog);
}

void LiveTrack::keep(Entry entry, Watchdog& watchdog) {
  watchdog.see(name_, entry.velocity);
  const double time = time_of(entry);
  // A clock that jumps back starts a new drive.
  constexpr double kLargestDelay = 10;  // s
  if (!newest_.empty() && time < newest_.back().time - kLargestDelay) {
    newest_.clear();
    entries_.clear();
  }
  newest_.insert(std::ranges::upper_bound(newest_, time, {}, &EgoVelocity::time), entry.velocity);
  if (newest_.size() > kNewest) newest_.pop_front();
  if (std::hypot(entry.velocity.vx, entry.velocity.vy) < kLeastSpeed) return;

  if (!entries_.empty()) {
    entry.driven = entries_.back().driven +
                   std::clamp(time - time_of(entries_.back()), kShortestStep, kLongestStep);
  }
  const double oldest = entry.driven - history_;
  entries_.insert(std::ranges::upper_bound(entries_, time, {}, time_of), std::move(entry));
  const auto most = static_cast<std::size_t>(history_ / kShortestStep);
  while (entries_.front().driven < oldest || entries_.size() > most) entries_.pop_front();
}

void LiveTrack::forget_before(double time) {
  while (!entries_.empty() && time_of(entries_.front()) < time) entries_.pop_front();
}

LiveTrack::Snapshot LiveTrack::snapshot() const {
  Snapshot snapshot{{name_, "", options_, processor_.statistics()},
                    {entries_.begin(), entries_.end()}};
  return snapshot;
}

}  // namespace radarcal
