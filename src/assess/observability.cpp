#include "assess/observability.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "solve/vehicle.hpp"
#include "start/placements.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"

namespace radarcal {
namespace {

// rad/s. Below it, a gyro's bias and the drift of real radars are as large as the turning.
constexpr double kLeastTurn = 0.025;
constexpr std::ptrdiff_t kInstantsOfATurn = 3;

// 1/m: the curvature of a drive that keeps to a single one, within the noise. That is where the
// paper's observability determinant vanishes: the velocity is the yaw rate times a fixed lever arm.
std::optional<double> sole_curvature(const Solution& solution) {
  constexpr double kLargestLag = 2;  // s
  const std::vector<Instant>& instants = solution.instants().list;
  const std::vector<Twist> twists = solution.twists();
  const TurnValues turns = measured_turns(solution.instants());
  const Vector2 forward = usual_direction(twists);
  // The speed along that line and its change, the speed across it, and the yaw rate.
  std::vector<Eigen::Vector4d> rows;
  Eigen::Matrix4d moments = 1e-9 * Eigen::Matrix4d::Identity();
  for (std::size_t j = 1; j + 1 < twists.size(); ++j) {
    if (std::abs(instants[j + 1].time - instants[j - 1].time - 2 * kWindow) > kWindow / 2) continue;
    const Vector2 velocity = planar_velocity(twists[j]);
    rows.emplace_back(forward.dot(velocity),
                      forward.dot(planar_velocity(twists[j + 1] - twists[j - 1])),
                      cross(forward, velocity), turns[j].value_or(yaw_rate(twists[j])));
    moments += rows.back() * rows.back().transpose();
  }
  // A yaw rate that leads or lags the speed is no change of curvature, since a clock may be off.
  const double curvature = moments(0, 3) / moments(0, 0);
  const double reach = kLargestLag * std::abs(curvature);
  const double lag =
      std::clamp((moments(1, 3) - curvature * moments(0, 1)) / moments(1, 1), -reach, reach);
  const double least = kLeastTurn + 5 * std::abs(curvature) * solution.noise.typical_sigma();
  const auto departs = [&](const Eigen::Vector4d& row) {
    return std::hypot(row[3] - curvature * row[0] - lag * row[1], curvature * row[2]) > least;
  };
  if (std::ranges::count_if(rows, departs) >= kInstantsOfATurn) return std::nullopt;
  return std::abs(curvature);
}

// From velocities alone: the platform turns where its radars' velocities differ.
FitCode lack_without_yaw_rate(const Solution& solution) {
  constexpr double kAlongTravel = radians(25);
  const std::vector<Twist> twists = solution.twists();
  const auto turns = [&](const Twist& twist) {
    return std::abs(yaw_rate(twist)) > 6 * solution.noise.typical_sigma();
  };
  if (std::ranges::count_if(twists, turns) < kInstantsOfATurn) return FitCode::no_turns;
  const Vector2 forward = usual_direction(twists);
  // Radars in line with the travel have the same forward speed in any turn, and a car's two answers
  // then merge.
  double along = 0;
  double across = 0;
  for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
    const Vector2 position = radar_position(solution.parameters, radar);
    along = std::max(along, std::abs(forward.dot(position)));
    across = std::max(across, std::abs(cross(forward, position)));
  }
  return std::atan2(across, along) < kAlongTravel ? FitCode::radars_in_line
                                                  : FitCode::weak_excitation;
}

}  // namespace

Solution hold_unobservable_positions(Solution solution) {
  if (!is_measured(solution.turn_signal) || !solution.level || !sole_curvature(solution))
    return solution;
  for (std::size_t index = 0; index < solution.parameters.size(); ++index) {
    Parameter& parameter = solution.parameters[index];
    if (!parameter.free || !parameter.field.is_length || parameter.considered) continue;
    parameter.prior = {parameter.value,
                       std::hypot(parameter.prior.sigma, parameter.value - parameter.prior.mean)};
    parameter.considered = true;
  }
  return solution;
}

FitCode find_lack(const Solution& solution) {
  if (!is_measured(solution.turn_signal)) {
    return solution.placed_count() > 1 ? lack_without_yaw_rate(solution) : FitCode::weak_excitation;
  }
  const std::optional<double> curvature = solution.level ? sole_curvature(solution) : std::nullopt;
  if (!curvature) return FitCode::weak_excitation;
  return *curvature * solution.noise.typical_speed() < kLeastTurn ? FitCode::no_turns
                                                                  : FitCode::one_circle;
}

FitCode find_lack(const Signals& drives) {
  constexpr double kWalking = 0.3;  // m/s
  std::size_t moving = 0;
  std::size_t all = 0;
  for (const DriveSignals& drive : drives) {
    for (const Series& series : drive.velocities) {
      all += series.samples().size();
      for (const Sample& sample : series.samples()) moving += sample.xy().norm() > kWalking ? 1 : 0;
    }
  }
  // Single scans go wrong, so a few that move do not count.
  return 20 * moving > all ? FitCode::too_short : FitCode::standstill;
}

}  // namespace radarcal
