// One radar's scans in sequence: earlier scans give the noise model and a prediction for the next.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "ego/scan_solver.hpp"

namespace radarcal::ego {

/// A radar's noise, from its moving scans alone. The first few are each fitted with their own
/// noise; the median of those is the start, and it keeps adapting from there.
class NoiseLearner {
 public:
  /// Empty during the warm-up.
  std::optional<Noise> known() const;
  /// The best guess so far.
  const Noise& current() const { return noise_; }
  void add(const Solution& solution);

 private:
  void warm_up(const Noise& noise);
  void adapt(const NoiseEvidence& evidence);

  Noise noise_ = kTypicalNoise;
  std::vector<double> first_doppler_;
  std::vector<double> first_azimuth_;
  std::vector<double> first_elevation_;
  NoiseEvidence evidence_;
  int scans_in_evidence_ = 0;
  int updates_ = 0;
  int failures_in_a_row_ = 0;
};

/// Solves each scan at once, in constant memory. Where most detections agree on a velocity that
/// the platform cannot have reached (a lorry alongside, a false zero), it follows those that
/// continue the track, but never for longer than the track had itself been the majority.
class Tracker {
 public:
  Tracker(std::string_view radar, const EgoOptions& options);

  /// The result is valid until the next call.
  const EgoEstimate& solve(const Scan& scan);

  /// m/s: the mean gate of a detection 45 degrees off the direction of travel.
  double inlier_threshold() const;
  /// m/s, one standard deviation.
  double doppler_noise() const;

 private:
  struct Previous {
    double time = 0;
    Vector3 velocity = Vector3::Zero();
    double error_bound = 0;                  ///< m/s: a bound on its error
    Vector3 acceleration = Vector3::Zero();  ///< m/s^2, beyond what that error explains
  };

  void keep_continuity(double time, Random& random);
  void remember(double time);
  double since_previous(double time) const;

  EgoOptions options_;
  std::uint64_t seed_;
  std::uint64_t scans_ = 0;
  NoiseLearner noise_;
  std::optional<Previous> previous_;
  double last_time_ = 0;
  double period_ = 0;   ///< s: the recent mean step between stamps
  double agility_ = 0;  ///< m/s^2: the hardest recent acceleration that lasted for two scans
  double trust_ = 0;    ///< s for which the track may still overrule a majority
  double threshold_sum_ = 0;
  double paper_variance_sum_ = 0;
  double solved_ = 0;
  ScanSolver solver_;
  Solution solution_;
  Solution rival_;
  EgoEstimate estimate_;
};

}  // namespace radarcal::ego
