// Just enough 3D geometry to place a radar in the world.
#pragma once

#include <cmath>

namespace radarcal::sim {

struct Vector {
  double x = 0;
  double y = 0;
  double z = 0;
};

inline Vector operator+(const Vector& a, const Vector& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Vector operator-(const Vector& a, const Vector& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Vector operator*(double k, const Vector& a) { return {k * a.x, k * a.y, k * a.z}; }
inline double dot(const Vector& a, const Vector& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline double norm(const Vector& a) { return std::sqrt(dot(a, a)); }

/// A frame's unit vectors, in its parent's coordinates.
struct Orientation {
  Vector forward;
  Vector left;
  Vector up;

  /// Rz(yaw) Ry(pitch) Rx(roll).
  static Orientation from_angles(double roll, double pitch, double yaw) {
    const Vector heading{std::cos(yaw), std::sin(yaw), 0};
    const Vector level_left{-heading.y, heading.x, 0};
    const Vector vertical{0, 0, 1};
    const Vector pitched_up = std::sin(pitch) * heading + std::cos(pitch) * vertical;
    return {std::cos(pitch) * heading - std::sin(pitch) * vertical,
            std::cos(roll) * level_left + std::sin(roll) * pitched_up,
            std::cos(roll) * pitched_up - std::sin(roll) * level_left};
  }

  [[nodiscard]] Vector to_local(const Vector& a) const {
    return {dot(forward, a), dot(left, a), dot(up, a)};
  }
  [[nodiscard]] Vector to_parent(const Vector& a) const {
    return a.x * forward + a.y * left + a.z * up;
  }
};

/// A radar at one instant, in the world's coordinates.
struct Viewpoint {
  double time = 0;  ///< s from the start
  Vector position;
  Vector velocity;
  Orientation orientation;
  double heading = 0;  ///< of the vehicle, and so of the road
};

}  // namespace radarcal::sim
