// One radar's front end: conventions, merging, cleaning and ego-velocity, in constant memory.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "radarcal/recording.hpp"

namespace radarcal {

class ScanProcessor {
 public:
  /// Gets a levelled, perhaps merged scan that is never empty, and its velocity and inliers or
  /// the reason why it has none. Both are valid only during the call.
  using Sink = std::function<void(const Scan&, const EgoEstimate&)>;

  /// Throws InputError for options that make no sense.
  ScanProcessor(const std::string& radar, const RadarOptions& options);
  ScanProcessor(ScanProcessor&&) noexcept;
  ScanProcessor& operator=(ScanProcessor&&) noexcept;
  ~ScanProcessor();

  /// Calls `sink` at once, unless scans are being merged: then when their group is complete.
  void add(const Scan& scan, const Sink& sink);
  /// Returns the velocity with the options applied; empty if it is not finite.
  std::optional<EgoVelocity> add(const EgoVelocity& velocity);
  /// Completes the group that is being merged, if any.
  void flush(const Sink& sink);

  TrackStatistics statistics() const;

 private:
  void note_time(double time);
  void count_density(std::size_t detections, bool repeated_stamp);
  double window() const;
  void join_group(const Scan& scan);
  void solve(const Scan& scan, std::size_t scans_given, const Sink& sink);

  struct Stages;
  std::unique_ptr<Stages> stages_;
  std::optional<double> chosen_window_;
  TrackStatistics statistics_;
  bool has_time_ = false;
  Scan levelled_;

  std::optional<double> last_stamp_;
  bool stamps_repeat_ = false;
  std::size_t detections_at_stamp_ = 0;
  std::size_t stamps_ = 0;
  std::size_t dense_stamps_ = 0;

  Scan group_;  ///< has its first scan's time until it is complete
  std::size_t group_scans_ = 0;
  double group_delay_sum_ = 0;  ///< s after the first scan, over all detections
};

}  // namespace radarcal
