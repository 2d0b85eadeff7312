#include <utility>

#include <cmath>
#include "radarcal/recording.hpp"
#include "recording/bunched_stamps.hpp"
#include "recording/position_grid.hpp"
#include "recording/scan_processor.hpp"
#include "recording/scan_samples.hpp"
#include "recording/target_store.hpp"
#include "support/series.hpp"

namespace radarcal {
namespace {

template <typename Stamped>
std::vector<Stamped> in_time_order(std::vector<Stamped> items) {
  sort_by_time(items);
  items.shrink_to_fit();
  return items;
}

}  // namespace

struct TrackBuilder::Impl {
  Impl(std::string radar, const RadarOptions& radar_options)
      : name(std::move(radar)), options(radar_options), processor(name, options) {}

  ScanProcessor::Sink sink() {
    return [this](const Scan& scan, const EgoEstimate& estimate) {
      samples.add(scan);
      if (!estimate.velocity) return;
      velocities.push_back(*estimate.velocity);
      targets.add(scan, estimate.inliers, *estimate.velocity);
    };
  }

  std::string name;
  RadarOptions options;
  ScanProcessor processor;
  std::vector<EgoVelocity> velocities;
  TargetStore targets;
  ScanSamples samples;
  std::vector<double> stamps;
};

TrackBuilder::TrackBuilder(std::string name, const RadarOptions& options)
    : impl_(std::make_unique<Impl>(std::move(name), options)) {}
TrackBuilder::TrackBuilder(TrackBuilder&&) noexcept = default;
TrackBuilder& TrackBuilder::operator=(TrackBuilder&&) noexcept = default;
TrackBuilder::~TrackBuilder() = default;

void TrackBuilder::add(const Scan& scan) {
  impl_->processor.add(scan, impl_->sink());
  if (std::isfinite(scan.time) && !impl_->options.ego.paper) impl_->stamps.push_back(scan.time);
}

void TrackBuilder::add(const EgoVelocity& velocity) {
  if (const auto levelled = impl_->processor.add(velocity)) impl_->velocities.push_back(*levelled);
}

Track TrackBuilder::finish() {
  impl_->processor.flush(impl_->sink());
  Track track{.name = impl_->name,
              .options = impl_->options,
              .statistics = impl_->processor.statistics(),
              .velocities = in_time_order(std::move(impl_->velocities)),
              .targets = in_time_order(impl_->targets.take()),
              .samples = in_time_order(impl_->samples.take())};
  const BunchedStamps bunched(std::move(impl_->stamps));
  track.statistics.stamp_scatter = bunched.scatter();
  track.statistics.position_grid = position_grid(track.samples).value_or(0);
  for (EgoVelocity& velocity : track.velocities) {
    velocity.time = bunched.evened(velocity.time);
    velocity.tracked = velocity.tracked || track.statistics.position_grid > 0;
  }
  for (std::vector<Scan>* scans : {&track.targets, &track.samples}) {
    for (Scan& scan : *scans) scan.time = bunched.evened(scan.time);
  }
  impl_ = std::make_unique<Impl>(track.name, track.options);
  return track;
}

}  // namespace radarcal
