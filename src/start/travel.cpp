#include "start/travel.hpp"

#include <algorithm>
#include <cmath>

#include "start/pair.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

struct Heading {
  Vector2 velocity;
  double speed = 0;
  double angle = 0;  // from the line of travel; reversing along it counts as zero
  std::size_t instant = 0;
};

struct Headings {
  Vector2 line{1, 0};
  std::vector<Heading> all;
  double sideways_power = 0;
};

Headings headings_of(const Instants& instants, std::size_t radar) {
  Headings headings;
  UsualLine usual;
  for (std::size_t j = 0; j < instants.list.size(); ++j) {
    const Reading* reading = instants.velocity(instants.list[j], radar);
    if (reading == nullptr) continue;
    headings.all.push_back({reading->xy(), reading->xy().norm(), 0, j});
    usual.add(reading->xy());
  }
  headings.line = usual.forward();
  for (Heading& one : headings.all) {
    const Vector2 local(headings.line.dot(one.velocity), cross(headings.line, one.velocity));
    one.angle = local.x() == 0 ? kPi / 2 : std::atan(local.y() / local.x());
    headings.sideways_power += square(local.y());
  }
  return headings;
}

// The instants that go in one direction, to within the noise and the wander of a real road.
class Band {
 public:
  Band(double angle, double noise) : angle_(angle), noise_(noise) {}

  // In half-widths, to the left.
  double offset(const Heading& one) const {
    const double half_width = std::clamp(0.008 * one.speed, 3 * noise_, 20 * noise_);
    return (one.angle - angle_) * one.speed / half_width;
  }
  bool holds(const Heading& one) const { return std::abs(offset(one)) < 1; }

 private:
  double angle_;
  double noise_;
};

double most_driven_angle(const std::vector<Heading>& headings, double noise) {
  double angle = 0;
  double most = -1;
  const std::size_t stride = headings.size() / 400 + 1;
  for (std::size_t i = 0; i < headings.size(); i += headings.size() / 48 + 1) {
    const Band band(headings[i].angle, noise);
    double distance = 0;
    for (std::size_t k = 0; k < headings.size(); k += stride) {
      distance += band.holds(headings[k]) ? headings[k].speed : 0;
    }
    if (distance > most) angle = headings[i].angle;
    most = std::max(most, distance);
  }
  for (int round = 0; round < 2; ++round) {
    std::vector<double> angles;
    for (const Heading& one : headings) {
      if (Band(angle, noise).holds(one)) angles.push_back(one.angle);
    }
    angle = median(std::move(angles));
  }
  return angle;
}

// A steady curve also keeps to one direction. Straight road has turns to both sides of it, or is
// most of the drive and its faster part.
bool looks_straight(const std::vector<Heading>& headings, const Band& band) {
  double distance = 1e-12;
  double inside = 0;
  double inside_count = 1e-12;
  double beside = 0;
  double left = 0;
  double right = 0;
  for (const Heading& one : headings) {
    distance += one.speed;
    inside += band.holds(one) ? one.speed : 0;
    inside_count += band.holds(one) ? 1 : 0;
    beside += !band.holds(one) && std::abs(band.offset(one)) < 3 ? one.speed : 0;
    left += band.offset(one) > 4 ? one.speed : 0;
    right += band.offset(one) < -4 ? one.speed : 0;
  }
  const double share = inside / distance;
  const double speed_elsewhere =
      (distance - inside) / (static_cast<double>(headings.size()) - inside_count + 1e-9);
  const bool both_sides = std::min(left, right) > 0.1 * std::max(left, right);
  const bool faster = inside / inside_count > 1.15 * speed_elsewhere;
  return inside > 2.5 * beside &&
         (share > 0.75 || (share > 0.25 && both_sides) || (share > 0.5 && faster));
}

// On straight road every point of the platform has the same speed.
bool speeds_agree(const Instants& instants, std::size_t anchor, const std::vector<bool>& straight) {
  constexpr double kLargestMismatch = 0.015;
  for (std::size_t radar = 0; radar < instants.radars; ++radar) {
    if (radar == anchor) continue;
    std::vector<double> mismatches;
    for (const VelocityPair& pair : velocity_pairs(instants, anchor, radar)) {
      if (straight[pair.instant]) mismatches.push_back(pair.b.norm() / (pair.a.norm() + 1e-9) - 1);
    }
    if (std::abs(median(std::move(mismatches))) > kLargestMismatch) return false;
  }
  return true;
}

// Without straights, steering to and fro still averages out near straight ahead. A drive that
// avoids the middle is made of steady curves, and either of them may be the straight one.
double sigma_of_middle(const Headings& anchor, const Headings& probe, double noise) {
  const auto count = static_cast<double>(probe.all.size());
  const double spread = std::sqrt(probe.sideways_power / count);
  double crossings = 1;
  double in_middle = 0;
  double side = 0;
  for (const Heading& one : probe.all) {
    const double sideways = one.angle * one.speed;
    in_middle += std::abs(sideways) < 0.4 * spread ? 1 : 0;
    if (std::abs(sideways) < 0.4 * spread) continue;
    crossings += sideways * side < 0 ? 1 : 0;
    side = sideways;
  }
  double power = 1e-12;
  for (const Heading& one : anchor.all) power += square(one.speed);
  const double share = in_middle < 0.14 * count ? 1 : std::max(0.25, 0.8 / std::sqrt(crossings));
  return share * std::sqrt((anchor.sideways_power + square(noise)) / power);
}

}  // namespace

Travel analyse_travel(const Instants& instants, std::size_t anchor, double noise) {
  const Headings own = headings_of(instants, anchor);
  // A radar over the rear axle never moves sideways, so it cannot tell a turn from a straight.
  Headings probe = own;
  for (std::size_t radar = 0; radar < instants.radars; ++radar) {
    if (radar == anchor) continue;
    Headings other = headings_of(instants, radar);
    if (other.sideways_power > probe.sideways_power) probe = std::move(other);
  }
  const double angle = most_driven_angle(probe.all, noise);
  const Band band(angle, noise);
  std::vector<bool> straight(instants.list.size(), false);
  for (const Heading& one : probe.all) straight[one.instant] = band.holds(one);
  std::vector<double> angles;
  for (const Heading& one : own.all) {
    if (straight[one.instant]) angles.push_back(one.angle);
  }

  Travel travel;
  travel.has_straights = angles.size() >= 4 && looks_straight(probe.all, band) &&
                         speeds_agree(instants, anchor, straight);
  if (travel.has_straights) {
    travel.heading = angle_of(own.line) + median(angles);
    // Errors and road curvature drift slowly, so little of their scatter averages out.
    travel.heading_sigma = 0.35 * robust_scatter(std::move(angles)) + 1e-8;
  } else {
    travel.heading = angle_of(own.line);
    travel.heading_sigma = sigma_of_middle(own, probe, noise);
  }

  const Vector2 ahead = rotated(probe.line, travel.has_straights ? angle : 0);
  travel.sideways.resize(instants.list.size());
  for (const Heading& one : probe.all) travel.sideways[one.instant] = cross(ahead, one.velocity);
  return travel;
}

}  // namespace radarcal
