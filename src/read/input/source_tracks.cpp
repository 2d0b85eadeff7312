#include "read/input/source_tracks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "read/input/limits.hpp"
#include "read/input/options.hpp"
#include "read/input/point_order.hpp"
#include "read/input/scan_checks.hpp"
#include "read/input/text.hpp"
#include "support/parallel.hpp"

namespace radarcal::io {
namespace {

RadarOptions options_of(const RadarInfo& info, const std::string& name,
                        const ReadOptions& options) {
  RadarOptions own = radar_options(options, name, info.frame_id);
  own.rate = info.rate;  // An input with stamps makes no use of the one that was given.
  return own;
}

/// Keeps one radar's scans until they are solved, in a batch with those of the other radars.
class TrackSink final : public RadarSink {
 public:
  /// `on_scan` hears of the points of each scan that is kept. Without it, a scan is solved at once,
  /// while it is still in the processor's cache.
  TrackSink(RadarInfo info, const std::string& name, const ReadOptions& options,
            std::function<bool(double)> wants, std::function<void(std::size_t)> on_scan)
      : wants_(std::move(wants)),
        on_scan_(std::move(on_scan)),
        info_(std::move(info)),
        builder_(name, options_of(info_, name, options)) {}

  void add(const Scan& scan) override {
    if (!takes(scan.time)) return;
    checks_.add(scan);
    if (!on_scan_) return builder_.add(order_.sorted(scan));
    batch_.push_back(scan);
    on_scan_(scan.x.size());
  }

  void add(const EgoVelocity& velocity) override {
    if (!takes(velocity.time)) return;
    solve_batch();
    builder_.add(velocity);
  }

  void solve_batch() {
    for (const Scan& scan : batch_) builder_.add(order_.sorted(scan));
    batch_.clear();
  }

  FoundRadar finish() {
    FoundRadar radar{.track = builder_.finish(),
                     .info = info_,
                     .likelier_axes = checks_.axes(),
                     .first_time = first_time_};
    radar.track.frame_id = info_.frame_id;
    return radar;
  }

  const std::string& drive() const { return info_.drive; }
  const ScanChecks& checks() const { return checks_; }
  bool is_empty() const { return is_empty_; }

 private:
  bool takes(double time) {
    first_time_ = std::min(first_time_, time);
    const bool is_wanted = wants_(time);
    is_empty_ = is_empty_ && !is_wanted;
    return is_wanted;
  }

  std::function<bool(double)> wants_;
  std::function<void(std::size_t)> on_scan_;
  double first_time_ = HUGE_VAL;
  bool is_empty_ = true;
  RadarInfo info_;
  TrackBuilder builder_;
  PointOrder order_;
  ScanChecks checks_;
  std::vector<Scan> batch_;
};

class TrackCollector final : public Collector {
 public:
  TrackCollector(const Source& from, const ReadOptions& with, Progress& progress, int threads,
                 const DriveStarts* starts)
      : Collector(from, Content::radars, with, progress), threads_(threads), starts_(starts) {}

  RadarSink& open_radar(const RadarInfo& info) override {
    while (first_of_drive_ < radars_.size() && radars_[first_of_drive_]->drive() != info.drive) {
      radars_[first_of_drive_++]->solve_batch();
    }
    if (radars_.size() - first_of_drive_ == kMostRadars) {
      throw InputError(
          fmt::format("{}: has more than {} radars, the limit; pick some with NAME=PATH:/topic",
                      source().input.path, kMostRadars));
    }
    std::function<void(std::size_t)> on_scan;
    if (threads_ > 1) on_scan = [this](std::size_t points) { count_scan(points); };
    return *radars_.emplace_back(std::make_unique<TrackSink>(
        info, radar_name(source().input, info.name), options(), window_of(info), on_scan));
  }

  FoundSource finish() {
    FoundSource found{.findings = take().findings};
    solve_batches();
    for (const auto& sink : radars_) {
      if (sink->is_empty() && starts_ != nullptr && (options().start || options().end)) {
        found.is_out_of_time = true;
        continue;
      }
      FoundRadar& radar = found.radars.emplace_back(sink->finish());
      radar.source = source();
      // An explicit x-forward is believed: the points may have been turned on purpose.
      const std::optional<Axes> given = options_for(radar.info.name).axes;
      if (given == Axes::x_forward || radar.likelier_axes == radar.track.options.axes)
        radar.likelier_axes.reset();
      judge_doppler(sink->checks(), found);
    }
    if (radars_.empty()) found.why_nothing = source().input.path + ": holds no radar scans";
    return found;
  }

 private:
  void count_scan(std::size_t points) {
    constexpr std::size_t kPointsPerBatch = 65'536;
    constexpr std::size_t kScanOverhead = 16;
    waiting_points_ += points + kScanOverhead;
    if (waiting_points_ >= kPointsPerBatch) solve_batches();
  }

  /// Each radar's scans stay in order on one thread, so the threads never change a result.
  void solve_batches() {
    waiting_points_ = 0;
    parallel_for(radars_.size(), threads_, [&](std::size_t i) { radars_[i]->solve_batch(); });
  }

  /// Where the drive's start is not known, as for a pipe, it is the source's own first scan.
  std::function<bool(double)> window_of(const RadarInfo& info) {
    if (starts_ == nullptr) return [](double /*time*/) { return false; };
    if (!options().start && !options().end) return [](double /*time*/) { return true; };
    const auto known = starts_->find({source().input.path, info.name, info.drive});
    return [this, drive = info.drive,
            start = known != starts_->end() ? known->second : NAN](double time) {
      const double origin =
          std::isnan(start) ? own_starts_.try_emplace(drive, time).first->second : start;
      return is_in_window(options(), time - origin);
    };
  }

  void judge_doppler(const ScanChecks& checks, FoundSource& found) const {
    const std::string name = found.radars.back().track.name;
    const std::string place =
        fmt::format("{}: the Doppler of {}", source().input.path, printable(name));
    if (checks.divides_by_cosine()) {
      const std::string reason = place +
                                 " is vx / cos(azimuth) of tracked objects, not a range rate; "
                                 "record their vx and vy, or the detections";
      found.findings.push_back({"doppler_over_cosine", name, reason + ". The radar is left out."});
      found.radars.pop_back();
      if (radars_.size() == 1) throw InputError(reason);
      found.why_nothing = reason;
    } else if (checks.has_whole_dopplers() && !found.radars.back().track.options.unit_stated) {
      found.findings.push_back(
          {"doppler_bins", name,
           place + " has only whole numbers, so it may be a bin number or a label, and no speed. "
                   "Multiply a bin number by the Doppler resolution, or name another field with "
                   "--column doppler=NAME."});
    }
  }

  int threads_;
  const DriveStarts* starts_;
  std::map<std::string, double> own_starts_;  ///< by drive
  std::vector<std::unique_ptr<TrackSink>> radars_;
  std::size_t first_of_drive_ = 0;
  std::size_t waiting_points_ = 0;
};

}  // namespace

FoundSource read_one(const Source& source, const ReadOptions& options, Progress& progress,
                     int threads, const DriveStarts* starts) {
  FoundSource found;
  if (starts == nullptr && source.is_stream) return found;
  try {
    read_in_time_order(source, [&](RowOrder order) {
      TrackCollector collector(source, options, progress, threads, starts);
      read_source(source, Content::radars, collector, order);
      found = collector.finish();
    });
  } catch (const NothingToRead& nothing) {
    found.why_nothing = nothing.what();
  }
  return found;
}

}  // namespace radarcal::io
