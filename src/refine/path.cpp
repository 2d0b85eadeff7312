#include "refine/path.hpp"

#include <algorithm>
#include <cmath>

namespace radarcal::refine {
namespace {

constexpr int kStepsPerKnot = 16;

// The velocity as a position, and the yaw rate as a heading.
Knot rate_at(std::span<const Motion> motion, double time) {
  const auto next = std::ranges::lower_bound(motion, time, {}, &Motion::time);
  const Motion& after = next == motion.end() ? motion.back() : *next;
  const Motion& before = next == motion.begin() ? after : *(next - 1);
  const double share =
      after.time > before.time ? (time - before.time) / (after.time - before.time) : 0;
  return {{std::lerp(before.vx, after.vx, share), std::lerp(before.vy, after.vy, share)},
          std::lerp(before.yaw_rate, after.yaw_rate, share)};
}

}  // namespace

PathPoint Path::at(double time) const {
  const double piece =
      std::clamp(std::floor(time / kKnotSpacing), 0.0, static_cast<double>(knots.size() - 4));
  const double u = time / kKnotSpacing - piece;
  const double v = 1 - u;
  PathPoint point;
  point.first_knot = static_cast<std::size_t>(piece);
  point.weights = {v * v * v / 6, (4 + u * u * (3 * u - 6)) / 6, (4 + v * v * (3 * v - 6)) / 6,
                   u * u * u / 6};
  point.rate_weights = {-v * v / 2, u * (1.5 * u - 2), v * (2 - 1.5 * v), u * u / 2};
  const std::array<double, 4> bends = {v, 3 * u - 2, 3 * v - 2, u};
  double heading = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    const Knot& knot = knots[point.first_knot + i];
    const double rate = point.rate_weights[i] /= kKnotSpacing;
    const double bend = bends[i] / (kKnotSpacing * kKnotSpacing);
    point.position += point.weights[i] * knot.position;
    point.velocity += rate * knot.position;
    point.acceleration += bend * knot.position;
    heading += point.weights[i] * knot.heading;
    point.yaw_rate += rate * knot.heading;
    point.yaw_acceleration += bend * knot.heading;
  }
  point.forward = direction(heading);
  return point;
}

Path reckon(std::span<const Motion> motion, double start, double duration, double axis) {
  const double step = Path::kKnotSpacing / kStepsPerKnot;
  // One more pose than there are knots at either end.
  std::vector<Knot> poses(static_cast<std::size_t>(std::ceil(duration / Path::kKnotSpacing)) + 5);
  for (std::size_t i = 1; i < poses.size(); ++i) {
    Knot pose = poses[i - 1];
    const double from = start + (static_cast<double>(i) - 3) * Path::kKnotSpacing;
    for (int j = 0; j < kStepsPerKnot; ++j) {
      const Knot rate = rate_at(motion, from + (j + 0.5) * step);
      pose.position +=
          step * rate.position * direction(pose.heading + step * rate.heading / 2 - axis);
      pose.heading += step * rate.heading;
    }
    poses[i] = pose;
  }
  // A B-spline passes a sixth of the second difference inside its knots.
  Path path;
  for (std::size_t i = 1; i + 1 < poses.size(); ++i) {
    path.knots.push_back(
        {(8.0 * poses[i].position - poses[i - 1].position - poses[i + 1].position) / 6.0,
         (8 * poses[i].heading - poses[i - 1].heading - poses[i + 1].heading) / 6});
  }
  return path;
}

}  // namespace radarcal::refine
