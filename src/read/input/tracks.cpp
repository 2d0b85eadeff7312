#include "read/input/tracks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>
#include <span>
#include <utility>

#include "read/input/limits.hpp"
#include "read/input/options.hpp"
#include "read/input/point_order.hpp"
#include "read/input/text.hpp"
#include "read/input/work_queue.hpp"

namespace radarcal::io {
namespace {

/// Where a radar's first targets lie, in its own axes.
class Outlook {
 public:
  void add(const Scan& scan) {
    constexpr std::size_t kEnough = 20'000;
    for (std::size_t i = 0; i < scan.x.size() && count_ < kEnough; ++i) {
      if (!(std::abs(scan.x[i]) + std::abs(scan.y[i]) > 0)) continue;
      ++count_;
      if (scan.x[i] < 0) ++negative_x_;
      if (scan.y[i] < 0) ++negative_y_;
    }
  }

  /// No radar sees behind itself, so its targets straddle one axis and lie ahead on the other.
  std::optional<Axes> axes() const {
    const auto lie_along = [&](std::size_t behind, std::size_t aside) {
      return count_ >= 30 && 20 * behind <= count_ &&
             10 * std::min(aside, count_ - aside) >= count_;
    };
    if (lie_along(negative_x_, negative_y_)) return Axes::x_forward;
    if (lie_along(negative_y_, negative_x_)) return Axes::y_forward;
    return std::nullopt;
  }

 private:
  std::size_t count_ = 0;
  std::size_t negative_x_ = 0;
  std::size_t negative_y_ = 0;
};

RadarOptions options_of(const RadarInfo& info, const std::string& name,
                        const ReadOptions& options) {
  RadarOptions own = radar_options(options, name, info.frame_id);
  own.rate = info.rate;  // An input with stamps makes no use of the one that was given.
  return own;
}

/// Passes one radar's scans to its TrackBuilder in batches, on whichever thread is free.
class TrackSink final : public RadarSink {
 public:
  TrackSink(RadarInfo info, const std::string& name, const ReadOptions& options, WorkQueue& queue)
      : info_(std::move(info)), builder_(name, options_of(info_, name, options)), queue_(queue) {}
  TrackSink(const TrackSink&) = delete;
  TrackSink& operator=(const TrackSink&) = delete;
  ~TrackSink() override { queue_.drain(lane_); }

  void add(const Scan& scan) override {
    constexpr std::size_t kPointsPerBatch = 16'384;
    constexpr std::size_t kScanOverhead = 16;
    outlook_.add(scan);
    batch_.push_back(scan);
    points_ += scan.x.size() + kScanOverhead;
    if (points_ >= kPointsPerBatch) flush();
  }

  void add(const EgoVelocity& velocity) override {
    flush();
    wait();
    builder_.add(velocity);
  }

  void flush() {
    if (batch_.empty()) return;
    points_ = 0;
    queue_.submit(lane_, [this, scans = std::exchange(batch_, {})] {
      for (const Scan& scan : scans) builder_.add(order_.sorted(scan));
    });
  }

  FoundRadar finish() {
    flush();
    wait();
    FoundRadar radar{.track = builder_.finish(), .info = info_, .likelier_axes = outlook_.axes()};
    radar.track.frame_id = info_.frame_id;
    return radar;
  }

  const std::string& drive() const { return info_.drive; }

 private:
  void wait() {
    if (const std::exception_ptr error = queue_.drain(lane_)) std::rethrow_exception(error);
  }

  RadarInfo info_;
  TrackBuilder builder_;
  PointOrder order_;
  WorkQueue& queue_;
  WorkQueue::Lane lane_;
  Outlook outlook_;
  std::vector<Scan> batch_;
  std::size_t points_ = 0;
};

struct FoundSource {
  std::vector<FoundRadar> radars;
  std::vector<Finding> findings;
  std::string why_nothing;
};

class TrackCollector final : public Collector {
 public:
  TrackCollector(const Source& from, const ReadOptions& with, Progress& progress, WorkQueue& queue)
      : Collector(from, Content::radars, with, progress), queue_(queue) {}

  RadarSink& open_radar(const RadarInfo& info) override {
    // The radars of an earlier drive have ended, so their batches need not wait in memory.
    for (; first_of_drive_ < radars_.size() && radars_[first_of_drive_]->drive() != info.drive;
         ++first_of_drive_) {
      radars_[first_of_drive_]->flush();
    }
    if (radars_.size() - first_of_drive_ == kMostRadars) {
      throw InputError(
          fmt::format("{}: has more than {} radars, the limit; pick some with NAME=PATH:/topic",
                      source().input.path, kMostRadars));
    }
    return *radars_.emplace_back(std::make_unique<TrackSink>(
        info, radar_name(source().input, info.name), options(), queue_));
  }

  FoundSource finish() {
    FoundSource found{.findings = take().findings};
    for (const auto& sink : radars_) sink->flush();
    for (const auto& sink : radars_) {
      FoundRadar& radar = found.radars.emplace_back(sink->finish());
      radar.source = source();
      // An explicit x-forward is believed: the points may have been turned on purpose.
      const std::optional<Axes> given = options_for(radar.info.name).axes;
      if (given == Axes::x_forward || radar.likelier_axes == radar.track.options.axes)
        radar.likelier_axes.reset();
    }
    if (radars_.empty()) found.why_nothing = source().input.path + ": holds no radar scans";
    return found;
  }

 private:
  WorkQueue& queue_;
  std::vector<std::unique_ptr<TrackSink>> radars_;
  std::size_t first_of_drive_ = 0;
};

FoundSource read_one(const Source& source, const ReadOptions& options, Progress& progress,
                     WorkQueue& queue) {
  FoundSource found;
  try {
    read_in_time_order(source, [&](RowOrder order) {
      TrackCollector collector(source, options, progress, queue);
      read_source(source, Content::radars, collector, order);
      found = collector.finish();
    });
  } catch (const NothingToRead& nothing) {
    found.why_nothing = nothing.what();
  }
  return found;
}

void keep_the_radar_meant(const InputSpec& input, std::vector<FoundRadar>& radars) {
  const auto own_name = [](const FoundRadar& radar) {
    return radar_name({.path = radar.source.input.path}, radar.info.name);
  };
  std::vector<std::string> names;
  std::transform(radars.begin(), radars.end(), std::back_inserter(names), own_name);
  const std::string meant = radar_meant_by(input, names);
  std::erase_if(radars, [&](const FoundRadar& radar) { return own_name(radar) != meant; });
}

void point_out_axes(FoundInput& input) {
  std::string previous;
  for (const FoundRadar& radar : input.radars) {
    const std::string& name = radar.track.name;
    if (!radar.likelier_axes || std::exchange(previous, name) == name) continue;
    const bool along_y = radar.likelier_axes == Axes::y_forward;
    const std::string axis = along_y ? "y" : "x";
    input.findings.push_back(
        {"looks_" + axis + "_forward", name,
         fmt::format("The targets of {0} lie along {1}, but {2} was taken as its boresight, which "
                     "puts its yaw 90 degrees off. If {1} is the boresight, pass --axes {3}.",
                     name, axis, along_y ? "x" : "y",
                     shell_quoted(name + '=' + axis + "-forward"))});
  }
}

FoundInput gather(const std::string& text, const InputSpec& spec, std::span<const Source> sources,
                  std::span<FoundSource> found) {
  FoundInput input{.text = text, .path = spec.path};
  std::vector<PassedOver> passed_over;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const std::string& reason = found[i].why_nothing;
    std::move(found[i].radars.begin(), found[i].radars.end(), std::back_inserter(input.radars));
    input.findings.insert(input.findings.end(), found[i].findings.begin(), found[i].findings.end());
    if (reason.empty()) continue;
    passed_over.push_back({sources[i], reason});
    if (is_named_like_a_table(sources[i]))
      input.findings.push_back({"passed_over", "", "Passed over " + reason + '.'});
  }
  if (input.radars.empty()) {
    input.nothing_to_read = why_no_radars(spec, passed_over);
    return input;
  }
  if (!spec.name.empty()) keep_the_radar_meant(spec, input.radars);
  std::stable_sort(
      input.radars.begin(), input.radars.end(),
      [](const FoundRadar& a, const FoundRadar& b) { return a.track.name < b.track.name; });
  point_out_axes(input);
  return input;
}

}  // namespace

std::string radar_meant_by(const InputSpec& input, std::vector<std::string> own_names) {
  std::sort(own_names.begin(), own_names.end());
  own_names.erase(std::unique(own_names.begin(), own_names.end()), own_names.end());
  if (own_names.size() == 1) return own_names.front();
  if (std::binary_search(own_names.begin(), own_names.end(), input.name)) return input.name;
  throw InputError(
      fmt::format("{}: holds several radars ({}), so '{}' cannot name it; leave the name out, or "
                  "pick one radar "
                  "by its name, file or topic",
                  input.path, listed(own_names), input.name));
}

std::vector<FoundInput> read_tracks(const std::vector<std::string>& inputs,
                                    const ColumnTables& tables, const ReadOptions& options,
                                    Progress& progress) {
  std::vector<Source> sources;
  std::vector<std::size_t> firsts = {0};
  for (const std::string& input : inputs) {
    for (Source& source : find_sources(parse_input(input, tables))) {
      progress.expect(source);
      sources.push_back(std::move(source));
    }
    firsts.push_back(sources.size());
  }
  std::vector<FoundSource> found(sources.size());
  WorkQueue queue;
  queue.run(sources.size(), options.threads,
            [&](std::size_t i) { found[i] = read_one(sources[i], options, progress, queue); });

  std::vector<FoundInput> results;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const std::size_t count = firsts[i + 1] - firsts[i];
    results.push_back(gather(inputs[i], parse_input(inputs[i], tables),
                             std::span(sources).subspan(firsts[i], count),
                             std::span(found).subspan(firsts[i], count)));
  }
  return results;
}

}  // namespace radarcal::io
