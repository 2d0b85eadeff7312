#include "recording/scan_processor.hpp"

#include <algorithm>
#include <cmath>

#include <iterator>
#include "ego/tracker.hpp"
#include "recording/columns.hpp"
#include "recording/conventions.hpp"
#include "recording/own_body.hpp"
#include "recording/repeats.hpp"
#include "recording/unwrapper.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kDenseScan = 10;  // detections
constexpr double kSparseWindow = 0.2;   // s
/// A scan that comes one window after a group's first starts the next, even if a little early.
constexpr double kWindowUsed = 0.95;
/// Bounds memory where the stamps stand still.
constexpr std::size_t kLargestGroup = 1U << 20U;

}  // namespace

struct ScanProcessor::Stages {
  Stages(const std::string& radar, const RadarOptions& options)
      : conventions(radar, options), tracker(radar, options.ego), paper(options.ego.paper) {}

  Conventions conventions;
  Repeats repeats;
  OwnBody body;
  Unwrapper unwrapper;
  ego::Tracker tracker;
  bool paper;
};

ScanProcessor::ScanProcessor(const std::string& radar, const RadarOptions& options)
    : stages_(std::make_unique<Stages>(radar, options)),
      chosen_window_(options.ego.paper ? options.window.value_or(0) : options.window) {}
ScanProcessor::ScanProcessor(ScanProcessor&&) noexcept = default;
ScanProcessor& ScanProcessor::operator=(ScanProcessor&&) noexcept = default;
ScanProcessor::~ScanProcessor() = default;

void ScanProcessor::add(const Scan& scan, const Sink& sink) {
  if (!std::isfinite(scan.time)) return;
  stages_->conventions.apply(scan, levelled_);
  note_time(scan.time);
  ++statistics_.scans;
  statistics_.detections += levelled_.x.size();
  if (levelled_.x.empty()) return;
  if (!stages_->paper) stages_->repeats.drop_from(levelled_);

  const bool repeated = last_stamp_ == scan.time;
  last_stamp_ = scan.time;
  count_density(levelled_.x.size(), repeated);
  if (repeated) {
    // Waiting for more of a stamp costs a scan of delay, so it starts only once a stamp has come
    // twice. That stamp may be solved already.
    stamps_repeat_ = true;
    if (group_scans_ > 0 && group_.x.size() < kLargestGroup) join_group(levelled_);
    return;
  }
  if (std::abs(scan.time - group_.time) >= kWindowUsed * window() ||
      group_.x.size() >= kLargestGroup) {
    flush(sink);
  }
  if (window() > 0 || stamps_repeat_) {
    join_group(levelled_);
  } else {
    solve(levelled_, 1, sink);
  }
}

std::optional<EgoVelocity> ScanProcessor::add(const EgoVelocity& velocity) {
  const std::optional<EgoVelocity> levelled = stages_->conventions.apply(velocity);
  if (levelled) note_time(levelled->time);
  return levelled;
}

void ScanProcessor::flush(const Sink& sink) {
  if (group_scans_ == 0) return;
  group_.time += group_delay_sum_ / static_cast<double>(group_.x.size());
  solve(group_, group_scans_, sink);
  for (const auto column : kColumns) (group_.*column).clear();
  group_scans_ = 0;
  group_delay_sum_ = 0;
}

TrackStatistics ScanProcessor::statistics() const {
  TrackStatistics statistics = statistics_;
  statistics.has_elevation = stages_->conventions.has_elevation();
  if (stamps_ > 0) {
    statistics.inlier_threshold = stages_->tracker.inlier_threshold();
    statistics.doppler_noise = stages_->tracker.doppler_noise();
    statistics.window = window();
    statistics.doppler_limit = stages_->unwrapper.limit();
    statistics.wrapped_scans = stages_->unwrapper.wrapped_scans();
    statistics.body_detections = stages_->body.detections();
    statistics.repeated_detections = stages_->repeats.detections();
  }
  return statistics;
}

void ScanProcessor::note_time(double time) {
  statistics_.first_time = has_time_ ? std::min(statistics_.first_time, time) : time;
  statistics_.last_time = has_time_ ? std::max(statistics_.last_time, time) : time;
  has_time_ = true;
}

void ScanProcessor::count_density(std::size_t detections, bool repeated_stamp) {
  const std::size_t before = repeated_stamp ? detections_at_stamp_ : 0;
  detections_at_stamp_ = before + detections;
  if (!repeated_stamp) ++stamps_;
  if (before < kDenseScan && detections_at_stamp_ >= kDenseScan) ++dense_stamps_;
}

double ScanProcessor::window() const {
  const bool median_is_sparse = 2 * dense_stamps_ < stamps_;
  return chosen_window_.value_or(median_is_sparse ? kSparseWindow : 0);
}

void ScanProcessor::join_group(const Scan& scan) {
  if (group_scans_++ == 0) group_.time = scan.time;
  group_delay_sum_ += (scan.time - group_.time) * static_cast<double>(scan.x.size());
  if (!scan.z.empty()) group_.z.resize(group_.x.size());  // The first heights may come mid-group.
  for (const auto column : kColumns)
    std::ranges::copy(scan.*column, std::back_inserter(group_.*column));
}

void ScanProcessor::solve(const Scan& scan, std::size_t scans_given, const Sink& sink) {
  Stages& stages = *stages_;
  const Scan& outside = stages.paper ? scan : stages.body.drop_from(scan);
  if (outside.x.empty()) return;
  const Scan& unwrapped = stages.paper ? outside : stages.unwrapper.unwrap(outside);
  const EgoEstimate& estimate = stages.tracker.solve(unwrapped);
  if (!stages.paper && !stages.unwrapper.accept(outside, estimate)) {
    sink(outside, {.failure = EgoFailure::no_consensus});
    return;
  }
  if (estimate.velocity) {
    stages.body.confirm(scan, *estimate.velocity);
    statistics_.solved_scans += scans_given;
  }
  sink(unwrapped, estimate);
}

}  // namespace radarcal
