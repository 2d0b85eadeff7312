#include "start/aided.hpp"

#include <cmath>
#include <utility>

#include "model/factors.hpp"
#include "start/starts.hpp"
#include "support/priors.hpp"
#include "support/rotation.hpp"
#include "support/rotation_vector.hpp"

namespace radarcal {
namespace {

constexpr double kAngleSigma = 0.5;  // rad around the start: a weak prior

Matrix3 turn_about_z(double yaw) { return rotation_from_rpy({0, 0, yaw}); }

// `levelling` takes the leading aid's frame to a level one.
Placements placements_from(const HandEyeGuesses& guesses, const Matrix3& levelling,
                           std::size_t radars, std::size_t anchor) {
  const Sensor aid = leading_aid(guesses);
  const AidPlacement& origin = best_guess(guesses, aid, anchor)->way_up.placement;
  const Matrix3 to_platform = turn_about_z(-rpy_of(levelling * origin.rotation).z()) * levelling;
  Placements placements(radars);
  for (std::size_t radar = 0; radar < radars; ++radar) {
    const HandEyeGuess* guess = best_guess(guesses, aid, radar);
    if (guess == nullptr) continue;
    const AidPlacement& own = guess->way_up.placement;
    placements[radar] = Placement{rpy_of(to_platform * own.rotation).z(),
                                  (to_platform * (own.position - origin.position)).head<2>()};
  }
  placements[anchor] = Placement{};
  return placements;
}

void free_tilts(Parameters& parameters, Sensor sensor, double sigma) {
  for (const Field& tilt : {kRoll, kPitch}) parameters.estimate(tilt, {sensor}, {0, sigma}, 0);
}

// On level ground the tilt of a radar without elevation is unobservable to first order. If free, it
// would absorb the other sensor's errors, and run away on a long drive. So it is held, and the
// shear carries its second-order effect.
void place_tilts(Solution& solution, const Signals& drives, const HandEyeGuesses& guesses,
                 const Matrix3& levelling) {
  for (const std::size_t radar : solution.placed_radars()) {
    if (is_held_level(drives, guesses, radar)) continue;
    const Sensor sensor = Sensor::radar(radar);
    const Matrix3 rotation =
        levelling * best_guess(guesses, leading_aid(guesses), radar)->way_up.placement.rotation;
    set_base_rotation(solution.parameters, sensor, turn_about_z(-rpy_of(rotation).z()) * rotation);
    free_tilts(solution.parameters, sensor, kAngleSigma);
  }
}

// Through the radar whose hand-eye guess is best. The leading aid defines the level, so its tilt is
// held.
void place_aid(Solution& solution, const HandEyeGuess& guess,
               const std::optional<Matrix3>& levelling) {
  Parameters& parameters = solution.parameters;
  const Sensor radar = Sensor::radar(guess.radar);
  const AidPlacement& seen = guess.way_up.placement;
  Matrix3 rotation = rotation_of(parameters, radar) * seen.rotation.transpose();
  if (levelling) {
    const Matrix3 turn = rotation * levelling->transpose();
    rotation =
        turn_about_z(std::atan2(turn(1, 0) - turn(0, 1), turn(0, 0) + turn(1, 1))) * *levelling;
  }
  const Vector3 position = position_of(parameters, radar) - rotation * seen.position;
  set_base_rotation(parameters, guess.aid, rotation);
  free_tilts(parameters, guess.aid, levelling ? 0 : kAngleSigma);
  parameters.estimate(kYaw, {guess.aid}, {0, kAngleSigma}, 0);
  parameters.estimate(kX, {guess.aid}, {0, usual::kPosition}, position.x());
  parameters.estimate(kY, {guess.aid}, {0, usual::kPosition}, position.y());
}

// Each height has its prior against the leading aid's, so that none of the radars is special.
void free_heights(Solution& solution, Sensor leading) {
  Parameters& parameters = solution.parameters;
  for (const Sensor sensor : solution.mounted_sensors()) {
    if (sensor != Sensor::radar(solution.anchor)) parameters.estimate(kZ, {sensor}, {}, 0);
    if (sensor == leading) continue;
    solution.model.evidence.push_back(
        {{parameters.index_of(kZ, {sensor}), parameters.index_of(kZ, {leading})},
         1,
         [](const Vector& heights, Vector& residual, Matrix& jacobian) {
           jacobian = Eigen::RowVector2d(1, -1) / usual::kHeight;
           residual.setConstant(1, (heights[0] - heights[1]) / usual::kHeight);
         }});
  }
}

// Dead reckoning starts with no velocity, and is linearised anew at what was found.
Solution with_dead_reckoning_settled(Solution solution, Signals& drives) {
  for (const bool is_first : {true, false}) {
    solution.model.robust = !is_first;
    solution = is_first ? minimise_eliminated(std::move(solution), 3, 1)
                        : settle(std::move(solution), drives);
    for (std::size_t d = 0; d < drives.size(); ++d) {
      std::vector<InertialStretch>& stretches = drives[d].stretches;
      for (std::size_t k = 0; k < stretches.size(); ++k) {
        stretches[k] = {drives[d].imu, stretches[k].from(), stretches[k].to(),
                        inertial_state(solution.parameters, d, k)};
      }
    }
    Instants anew = sample_instants(drives, solution.clocks(), solution.instants().sampling);
    solution = with_instants(std::move(solution), std::move(anew), drives);
  }
  return solution;
}

}  // namespace

bool is_held_level(const Signals& drives, const HandEyeGuesses& guesses, std::size_t radar) {
  const Sensor aid = leading_aid(guesses);
  const HandEyeGuess* guess = best_guess(guesses, aid, radar);
  if (guess == nullptr || has_elevation(drives, radar)) return false;
  const AidMotion motion = aid_motion(drives[guess->drive], aid);
  return !moves_in_space(motion) &&
         std::abs(motion.up.dot(guess->way_up.placement.rotation.col(2))) > std::sqrt(0.5);
}

Candidates search_with_aids(Signals& drives, const Sampling& planar, std::size_t anchor,
                            const HandEyeGuesses& guesses, bool level) {
  const Sensor leading = leading_aid(guesses);
  const Matrix3 levelling = rotation_between(up_of(leading, drives, guesses), Vector3::UnitZ());
  const Placements guessed =
      placements_from(guesses, levelling, drives.front().velocities.size(), anchor);
  Sampling sampling = planar;
  sampling.lone_radars = true;
  Instants instants = sample_instants(drives, sampling);
  if (instants.list.size() < kFewestUsefulInstants) return {};
  Candidates candidates =
      level ? search_with_yaw_rate(drives, std::move(instants), anchor, TurnSignal::poses, guessed)
            : Candidates{{start_solution(drives, std::move(instants), anchor, guessed,
                                         TurnSignal::poses)}};

  Solution& solution = candidates.solutions.front();
  solution.level = level;
  if (!level) place_tilts(solution, drives, guesses, levelling);
  HandEyeGuesses usable = guesses;
  std::erase_if(usable, [&](const HandEyeGuess& guess) { return !solution.placed[guess.radar]; });
  for (const Sensor aid : kAids) {
    if (const HandEyeGuess* guess = best_guess(usable, aid))
      place_aid(solution, *guess, aid == leading ? std::optional(levelling) : std::nullopt);
  }
  free_heights(solution, leading);
  for (DriveSignals& drive : drives) {
    for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
      if (!solution.placed[radar]) drive.velocities[radar] = {};
    }
    std::erase_if(drive.aiding, [&](const auto& one) {
      return one.first == velocity_of(kImu) && !solution.has_aid(kImu);
    });
  }

  sampling.lone_radars = false;
  sampling.aids = level ? Sampling::Aids::where_present : Sampling::Aids::required;
  if (!level) {
    sampling.aiding = {kYawRate};
    solution.noise = {};
  }
  instants = sample_instants(drives, solution.clocks(), sampling);
  if (instants.list.size() < kFewestUsefulInstants) return {};
  solution = with_instants(std::move(solution), std::move(instants), drives);
  if (solution.has_aid(kImu)) solution = with_dead_reckoning_settled(std::move(solution), drives);
  solution = settle(minimise_eliminated(std::move(solution), 5, 1), drives);
  return candidates;
}

}  // namespace radarcal
