#include "assess/advice.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "assess/quantities.hpp"
#include "model/elimination.hpp"
#include "recording/mounts.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "support/text.hpp"

namespace radarcal {
namespace {

// Whether the paper's determinant stands out from its noise at some instants.
bool curvature_varies(const Solution& solution, const std::vector<State>& states) {
  const std::vector<Instant>& instants = solution.model.instants.list;
  std::size_t clear = 0;
  for (std::size_t j = 1; j + 1 < states.size(); ++j) {
    const double span = instants[j + 1].time - instants[j - 1].time;
    if (instants[j + 1].drive != instants[j - 1].drive || span <= 0) continue;
    State rate{};
    for (int a = 0; a < 3; ++a) rate[a] = (states[j + 1][a] - states[j - 1][a]) / span;
    const double size = std::hypot(observability_determinant(states[j], rate, {1, 0}),
                                   observability_determinant(states[j], rate, {0, 1}));
    // Over the speed, it is how fast the yaw rate changes for a reason other than the speed.
    constexpr double kClearChange = 0.05;  // rad/s^2
    clear += size > kClearChange * instants[j].speed ? 1 : 0;
  }
  return clear >= 3;
}

void add(Calibration& calibration, const char* code, const std::string& cause,
         const std::string& cure) {
  calibration.findings.push_back({code, "", cause});
  calibration.advice.push_back(cure);
}

void advise_on_drive(Lack lack, Calibration& calibration) {
  const std::string eight = "drive a figure of eight for about 30 s";
  switch (lack) {
    case Lack::motion:
      add(calibration, "standstill",
          "The platform stands still, which shows nothing of the mounts.",
          "No motion: record a drive with turns, or " + eight + ".");
      break;
    case Lack::time:
      add(calibration, "too_short", "The radars move together for only a few seconds.",
          "Too short: record at least 30 s with turns, or " + eight + ".");
      break;
    case Lack::turns:
      add(calibration, "no_turns", "The platform hardly turns, and only turns show positions.",
          "No turns: " + eight + ".");
      break;
    case Lack::varied_turns:
      add(calibration, "constant_curvature",
          "The platform keeps to one circle, which many mounts explain equally well.",
          "One circle: turn both ways and add a straight, or " + eight + ".");
      break;
    case Lack::turning_seen:
      add(calibration, "constant_curvature",
          "The platform keeps to a straight line or to one circle, and velocities alone cannot "
          "tell "
          "which.",
          "No change of turn: " + eight + ". On straight road, --yaw-rate would give the yaws.");
      break;
    case Lack::nothing:
      add(calibration, "weak_excitation", "The drive turns too little for the noise of its radars.",
          "Drive for longer and with tighter turns both ways, or " + eight + ".");
      break;
  }
}

}  // namespace

Lack find_lack(const Solution* solution, Excitation excitation, bool moved) {
  if (solution == nullptr) return moved ? Lack::time : Lack::motion;
  if (excitation == Excitation::one_curvature) return Lack::turning_seen;
  if (solution->turn_signal <= TurnSignal::no_side_slip) return Lack::nothing;
  const std::vector<State> states =
      solve_states(solution->model, solution->parameters, solution->weights);
  constexpr double kClearTurn = 0.06;  // rad/s
  const auto turning = std::ranges::count_if(
      states, [](const State& state) { return std::abs(state[2]) > kClearTurn; });
  if (turning < 4) return Lack::turns;
  return curvature_varies(*solution, states) ? Lack::nothing : Lack::varied_turns;
}

bool meets_requirement(const Calibration& calibration, const CalibrateOptions& options) {
  return std::ranges::all_of(calibration.radars, [&](const RadarCalibration& radar) {
    const bool in_vehicle = calibration.frame == Frame::vehicle;
    if (radar.name == calibration.reference && !in_vehicle) return true;
    // The reference has no axis. If it is alone and there is a scale, it must have its x instead.
    const bool needs_x = calibration.radars.size() == 1 && calibration.metric;
    const bool has_axis = radar.axis || (radar.name == calibration.reference && !needs_x);
    const bool has_position = radar.x && radar.y;
    switch (options.require) {
      case Requirement::yaw:
        return radar.yaw.has_value();
      case Requirement::axis:
        return radar.yaw && has_axis;
      case Requirement::position:
        return radar.yaw && has_position;
      case Requirement::axis_or_position:
        break;
    }
    // Without a centre line, x is all that the vehicle's frame can have.
    return radar.yaw && (has_axis || has_position || (in_vehicle && radar.x));
  });
}

void advise(Lack lack, const CalibrateOptions& options, Calibration& calibration) {
  const auto any = [&](const auto& test) { return std::ranges::any_of(calibration.radars, test); };
  CalibrateOptions usual = options;
  if (options.require != Requirement::yaw) usual.require = Requirement::axis_or_position;
  const bool no_centre_line = calibration.frame == Frame::vehicle &&
                              any([](const auto& radar) { return radar.x.has_value(); }) &&
                              !any([](const auto& radar) { return radar.y.has_value(); });
  const bool unexplained = calibration.metric && !no_centre_line
                               ? !meets_requirement(calibration, options)
                               : !meets_requirement(calibration, usual);
  if (unexplained && calibration.advice.empty()) advise_on_drive(lack, calibration);

  if (!calibration.metric && any([](const auto& radar) { return radar.axis.has_value(); }) &&
      !options.baseline) {
    calibration.advice.emplace_back(
        "Positions need a scale: pass --yaw-rate, --poses or --baseline, or give detections of "
        "enough stationary targets.");
  }
  if (no_centre_line) {
    calibration.advice.emplace_back(
        "y needs the vehicle's centre line: give a wheel speed (a speed column in --yaw-rate), "
        "nominal mounts (--nominal), or two radars that it runs midway between "
        "(--centre-between).");
  }
}

std::optional<Mount> nominal_in_frame(const Calibration& calibration,
                                      const RadarCalibration& radar) {
  if (calibration.frame == Frame::vehicle || !radar.nominal) return radar.nominal;
  const auto reference =
      std::ranges::find(calibration.radars, calibration.reference, &RadarCalibration::name);
  const std::optional<Mount> origin =
      reference != calibration.radars.end() ? reference->nominal : std::nullopt;
  if (!origin) return std::nullopt;
  const Vec2 position = position_from(*origin, *radar.nominal);
  return Mount{radar.name, position.real(), position.imag(),
               wrap_angle(radar.nominal->yaw - origin->yaw)};
}

void compare_with_nominal(Calibration& calibration) {
  constexpr double kFarYaw = radians(5);
  constexpr double kFarPosition = 0.5;  // m
  for (const RadarCalibration& radar : calibration.radars) {
    const std::optional<Mount> nominal = nominal_in_frame(calibration, radar);
    if (!nominal) continue;
    std::vector<std::string> differences;
    if (radar.yaw) {
      const double off = std::abs(wrap_angle(radar.yaw->value - nominal->yaw));
      if (off > kFarYaw + half_width(*radar.yaw)) {
        differences.push_back(decimal(degrees(off), 1) + "° in yaw");
      }
    }
    const auto compare = [&](const Quantity& quantity, double expected, const char* name) {
      if (!quantity) return;
      const double off = std::abs(quantity->value - expected);
      if (off > kFarPosition + half_width(*quantity))
        differences.push_back(decimal(off, 2) + " m in " + name);
    };
    compare(radar.x, nominal->x, "x");
    compare(radar.y, nominal->y, "y");
    if (differences.empty()) continue;
    calibration.findings.push_back({"far_from_nominal", radar.name,
                                    radar.name +
                                        " is far from its nominal mount: " + listed(differences) +
                                        ". Check the mount, the names and the nominal file."});
  }
}

}  // namespace radarcal
