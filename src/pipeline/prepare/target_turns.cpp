#include "pipeline/prepare/target_turns.hpp"

#include <cmath>
#include <utility>

#include "cues/conventions.hpp"
#include "cues/own_yaw_rate.hpp"
#include "support/parallel.hpp"
#include "sync/error_model.hpp"

namespace radarcal {
namespace {

// The errors of azimuth are smooth, so they are read off a table.
std::vector<Scan> at_true_azimuths(const std::vector<Scan>& scans, const RadarErrorModel& model) {
  constexpr float kStep = 0.002F;  // rad
  constexpr float kFirst = -3.15F;
  const double scale = model.expected[scan_error::kAzimuthScale];
  const Vector3 curve = model.expected.segment<scan_error::kCurveTerms>(scan_error::kAzimuthCurve);
  const auto per_doppler = static_cast<float>(model.expected[scan_error::kAzimuthPerDoppler]);
  const auto offset = static_cast<float>(model.expected[scan_error::kPointsOffset]);
  std::vector<float> table(static_cast<std::size_t>(-2 * kFirst / kStep));
  for (std::size_t k = 0; k < table.size(); ++k) {
    const double azimuth = kFirst + (static_cast<double>(k) + 0.5) * kStep;
    table[k] = static_cast<float>(scale * azimuth + model.view.curve_terms(azimuth).dot(curve));
  }
  std::vector<Scan> corrected;
  corrected.reserve(scans.size());
  for (const Scan& scan : scans) {
    Scan& copy = corrected.emplace_back(Scan{scan.time, scan.x, scan.y});
    for (std::size_t i = 0; i < scan.x.size(); ++i)
      copy.x[i] = (approximate_atan2(scan.y[i], scan.x[i]) - kFirst) * (1 / kStep);
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      // A degree or two, so its sine and cosine need no more terms.
      const float error = table[copy.x[i] > 0 ? static_cast<std::size_t>(copy.x[i]) : 0] +
                          (scan.doppler.empty() ? 0 : per_doppler * scan.doppler[i]);
      copy.x[i] = (1 - error * error / 2) * scan.x[i] + error * scan.y[i];
      copy.y[i] = (1 - error * error / 2) * scan.y[i] - error * scan.x[i] - offset;
    }
  }
  return corrected;
}

Series true_velocities(const DriveSignals& drive, std::size_t d, std::size_t radar) {
  const RadarErrorModel& model = drive.errors->radars[radar];
  std::vector<Sample> samples;
  for (const Sample& sample : drive.velocities[radar].samples()) {
    if (!has_targets_near(*drive.tracks[radar], drive.origin + sample.time)) continue;
    samples.emplace_back(sample).value -= model.sensitivity_at(d, sample.time) * model.expected;
  }
  return Series(std::move(samples));
}

}  // namespace

RoughTurns rough_turns(const DriveSignals& drive, int threads) {
  RoughTurns turns{{}, std::vector<int>(drive.velocities.size(), 0)};
  std::vector<RadarView> views;
  for (std::size_t radar = 0; radar < drive.velocities.size(); ++radar) {
    if (drive.velocities[radar].empty() || drive.tracks[radar]->targets.empty()) continue;
    views.push_back({&drive.tracks[radar]->targets, &drive.velocities[radar], drive.origin,
                     drive.clocks.of_radar(radar)});
    turns.radars.push_back(radar);
  }
  if (views.empty()) return turns;
  turns.coarse = find_coarse_turns(views, threads);
  const std::vector<int> side = handedness(turns.coarse.agreement);
  for (std::size_t i = 0; i < side.size(); ++i) turns.side[turns.radars[i]] = side[i];
  std::vector<Sample> samples;
  for (std::size_t row = 0; row < turns.coarse.frames.size(); ++row) {
    samples.push_back(
        scalar_sample(middle_of_frame(turns.coarse.frames[row]), turns.coarse.yaw_rate[row]));
  }
  turns.yaw_rate = Series(std::move(samples));
  return turns;
}

Series fine_yaw_rate(const DriveSignals& drive, std::size_t d, const RoughTurns& rough,
                     int threads) {
  const std::size_t count = rough.radars.size();
  if (count == 0) return {};
  std::vector<std::vector<Scan>> targets(count);
  std::vector<Series> velocities(count);
  std::vector<RadarView> views(count);
  parallel_for(count, threads, [&](std::size_t i) {
    const std::size_t radar = rough.radars[i];
    targets[i] = at_true_azimuths(drive.tracks[radar]->targets, drive.errors->radars[radar]);
    velocities[i] = true_velocities(drive, d, radar);
    views[i] = {&targets[i], &velocities[i], drive.origin, drive.clocks.of_radar(radar)};
  });
  return refine_yaw_rate(views, rough.coarse, threads);
}

}  // namespace radarcal
