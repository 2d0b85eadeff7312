// Vectors and covariances in the plane.
#pragma once

#include <cmath>
#include <complex>

namespace radarcal {

/// x + iy: multiplying by `turn(angle)` rotates, and by i turns a quarter to the left.
using Vec2 = std::complex<double>;

inline Vec2 turn(double angle) { return {std::cos(angle), std::sin(angle)}; }
inline Vec2 left_of(Vec2 v) { return {-v.imag(), v.real()}; }
inline double dot(Vec2 a, Vec2 b) { return a.real() * b.real() + a.imag() * b.imag(); }
inline double cross(Vec2 a, Vec2 b) { return a.real() * b.imag() - a.imag() * b.real(); }
/// std::abs guards against overflow, at ten times the cost.
inline double length(Vec2 v) { return std::sqrt(dot(v, v)); }

/// The line that velocities mostly keep to, whether forwards or in reverse.
class UsualLine {
 public:
  void add(Vec2 velocity) {
    doubled_ += velocity * velocity;
    sum_ += velocity;
  }
  /// The unit vector along it, the way that more of the distance was driven.
  Vec2 forward() const {
    const Vec2 line = turn(std::arg(doubled_) / 2);
    return dot(line, sum_) < 0 ? -line : line;
  }

 private:
  Vec2 doubled_;  // squaring doubles an angle, so opposite directions agree
  Vec2 sum_;
};

/// A symmetric 2x2 matrix.
struct Sym2 {
  double xx = 0;
  double xy = 0;
  double yy = 0;

  static Sym2 isotropic(double value) { return {value, 0, value}; }
  static Sym2 outer(Vec2 v) {
    return {v.real() * v.real(), v.real() * v.imag(), v.imag() * v.imag()};
  }

  double mean_variance() const { return (xx + yy) / 2; }
  double determinant() const { return xx * yy - xy * xy; }
  Sym2 inverse() const {
    const double scale = 1 / determinant();
    return {yy * scale, -xy * scale, xx * scale};
  }
  /// The symmetric W with W W = inverse(). It keeps the axes, unlike a Cholesky factor.
  Sym2 whitening() const {
    const double root = std::sqrt(determinant());
    const double scale = 1 / (root * std::sqrt(xx + yy + 2 * root));
    return {(yy + root) * scale, -xy * scale, (xx + root) * scale};
  }

  Sym2& operator+=(const Sym2& other) {
    xx += other.xx;
    xy += other.xy;
    yy += other.yy;
    return *this;
  }
  friend Sym2 operator+(Sym2 a, const Sym2& b) { return a += b; }
  friend Sym2 operator*(double s, const Sym2& m) { return {s * m.xx, s * m.xy, s * m.yy}; }
  friend Vec2 operator*(const Sym2& m, Vec2 v) {
    return {m.xx * v.real() + m.xy * v.imag(), m.xy * v.real() + m.yy * v.imag()};
  }
};

}  // namespace radarcal
