// Directions and turns in the plane.
#pragma once

#include <cmath>

#include "support/linear.hpp"

namespace radarcal {

inline Vector2 unit_vector(double angle) { return {std::cos(angle), std::sin(angle)}; }
inline double angle_of(const Vector2& v) { return std::atan2(v.y(), v.x()); }
/// A quarter turn to the left.
inline Vector2 left_of(const Vector2& v) { return {-v.y(), v.x()}; }
inline double cross(const Vector2& a, const Vector2& b) { return left_of(a).dot(b); }
inline Vector2 rotated(const Vector2& v, double angle) {
  return std::cos(angle) * v + std::sin(angle) * left_of(v);
}

/// The line that velocities mostly keep to, whether forwards or in reverse.
class UsualLine {
 public:
  void add(const Vector2& velocity) {
    moments_ += velocity * velocity.transpose();
    sum_ += velocity;
  }
  /// The unit vector along it, the way that more of the distance was driven.
  Vector2 forward() const {
    const Vector2 line =
        unit_vector(std::atan2(2 * moments_(0, 1), moments_(0, 0) - moments_(1, 1)) / 2);
    return line.dot(sum_) < 0 ? Vector2(-line) : line;
  }

 private:
  Matrix2 moments_ = Matrix2::Zero();
  Vector2 sum_ = Vector2::Zero();
};

}  // namespace radarcal
