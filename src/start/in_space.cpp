#include "start/in_space.hpp"

#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "support/parallel.hpp"
#include "support/rotation_vector.hpp"

namespace radarcal {
namespace {

// Weak priors: they matter only where the data say nothing, and then bound the interval.
constexpr double kAcrossSigma = 5;    // m
constexpr double kHeightSigma = 1.5;  // m: from a lorry's roof to its bumper is two of these
constexpr double kAngleSigma = 0.5;   // rad around the start

}  // namespace

void place_in_space(Parameters& parameters, Sensor sensor, const Matrix3& rotation,
                    const Vector3& position, std::optional<double> tilt_sigma) {
  set_base_rotation(parameters, sensor, rotation);
  parameters.estimate(kX, {sensor}, {0, kAcrossSigma}, position.x());
  parameters.estimate(kY, {sensor}, {0, kAcrossSigma}, position.y());
  parameters.estimate(kZ, {sensor}, {0, kHeightSigma}, 0);
  for (const Field& tilt : {kRoll, kPitch})
    parameters.estimate(tilt, {sensor}, {0, tilt_sigma.value_or(kAngleSigma)}, 0);
  parameters.estimate(kYaw, {sensor}, {0, kAngleSigma}, 0);
}

std::vector<Tie> find_ties(const Signals& drives, int threads) {
  std::vector<Tie> ties;
  for (std::size_t d = 0; d < drives.size(); ++d) {
    for (const Sensor aid : {kPoses, kImu}) {
      const AidMotion motion = aid_motion(drives[d], aid);
      std::vector<std::optional<Tie>> found(motion.turning.empty() ? 0
                                                                   : drives[d].velocities.size());
      parallel_for(found.size(), threads, [&](std::size_t radar) {
        const Series& velocity = drives[d].velocities[radar];
        const std::optional<double> offset = find_aid_offset(velocity, motion);
        const std::optional<AidMatch> match =
            offset ? match_to_aid(velocity, motion, *offset) : std::nullopt;
        if (!match) return;
        found[radar] = {
            aid, d, radar, *match,
            which_way_up(*match, motion, *drives[d].tracks[radar], velocity, drives[d].origin)};
      });
      for (const std::optional<Tie>& tie : found) {
        if (tie) ties.push_back(*tie);
      }
    }
  }
  return ties;
}

const Tie* best_tie(const std::vector<Tie>& ties, Sensor aid, std::optional<std::size_t> radar) {
  const auto worth = [](const Tie& tie) { return tie.match.turning / tie.match.best.miss; };
  const Tie* best = nullptr;
  for (const Tie& tie : ties) {
    if (tie.aid != aid || tie.radar != radar.value_or(tie.radar)) continue;
    if (best == nullptr || worth(tie) > worth(*best)) best = &tie;
  }
  return best;
}

DriveSignals with_ties(DriveSignals signals, std::size_t d, const std::vector<Tie>& ties,
                       const std::vector<std::optional<double>>& given) {
  std::vector<Tie> own = ties;
  std::erase_if(own, [&](const Tie& tie) { return tie.drive != d; });
  std::ranges::stable_sort(own, {}, &Tie::unexplained);
  std::map<Sensor, Clock>& clocks = signals.clocks.listed;
  for (const Tie& tie : own) {
    if (given[tie.radar])
      clocks[Sensor::radar(tie.radar)] = Clock::with_offset(*given[tie.radar], false);
  }
  if (clocks.empty() && !own.empty()) clocks[Sensor::radar(own.front().radar)] = {};
  // A spanning tree of the best ties.
  const auto joins = [&](const Tie& tie) {
    return clocks.contains(tie.aid) != clocks.contains(Sensor::radar(tie.radar));
  };
  for (auto tie = std::ranges::find_if(own, joins); tie != own.end();
       tie = std::ranges::find_if(own, joins)) {
    const Sensor radar = Sensor::radar(tie->radar);
    const bool to_radar = clocks.contains(tie->aid);
    const double known = clocks.at(to_radar ? tie->aid : radar).offset_at(0);
    clocks[to_radar ? radar : tie->aid] =
        Clock::with_offset(to_radar ? known - tie->match.offset : known + tie->match.offset, true);
  }
  if (const auto tie = std::ranges::find(own, kPoses, &Tie::aid); tie != own.end()) {
    signals.pose_unit = tie->way_up.placement.scale;
  }
  return signals;
}

SpaceStart start_in_space(const Signals& drives, const std::vector<Tie>& ties, Sensor anchor,
                          const std::vector<std::optional<double>>& tilt_sigmas) {
  const Tie& lead = *best_tie(ties, anchor);
  const AidMotion motion = aid_motion(drives[lead.drive], anchor);
  const bool on_ground = !moves_in_space(motion);
  const Matrix3 levelling = rotation_between(motion.up, Vector3::UnitZ());
  SpaceStart start{
      {}, std::vector<bool>(tilt_sigmas.size()), std::vector<bool>(tilt_sigmas.size())};
  Parameters& parameters = start.parameters;
  set_base_rotation(parameters, anchor, levelling);
  for (std::size_t radar = 0; radar < tilt_sigmas.size(); ++radar) {
    const Tie* tie = best_tie(ties, anchor, radar);
    if (tie == nullptr) continue;
    const AidPlacement& placement = tie->way_up.placement;
    Matrix3 rotation = levelling * placement.rotation;
    const bool level =
        on_ground && tilt_sigmas[radar] && std::abs(rotation(2, 2)) > std::cos(kPi / 4);
    if (level)
      rotation = rotation_between(rotation.col(2), Vector3(0, 0, rotation(2, 2))) * rotation;
    place_in_space(parameters, Sensor::radar(radar), rotation, levelling * placement.position,
                   level ? tilt_sigmas[radar] : std::nullopt);
    start.placed[radar] = true;
    start.held_level[radar] = level;
  }
  const Sensor other = anchor == kPoses ? kImu : kPoses;
  if (const Tie* tie = best_tie(ties, other); tie != nullptr) {
    const Sensor radar = Sensor::radar(tie->radar);
    const Matrix3 rotation =
        rotation_of(parameters, radar) * tie->way_up.placement.rotation.transpose();
    place_in_space(parameters, other, rotation,
                   position_of(parameters, radar) - rotation * tie->way_up.placement.position);
  }
  return start;
}

}  // namespace radarcal
