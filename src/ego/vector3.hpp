// The little linear algebra that one scan needs. It compiles far faster than Eigen.
#pragma once

#include <cmath>

namespace radarcal::ego {

struct Vector3 {
  double x = 0;
  double y = 0;
  double z = 0;
};

inline Vector3 operator+(const Vector3& a, const Vector3& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Vector3 operator-(const Vector3& a, const Vector3& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Vector3 operator*(double factor, const Vector3& a) {
  return {factor * a.x, factor * a.y, factor * a.z};
}
inline double dot(const Vector3& a, const Vector3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline double norm(const Vector3& a) { return std::sqrt(dot(a, a)); }
inline Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// By rows.
struct Matrix3 {
  Vector3 x;
  Vector3 y;
  Vector3 z;
};

inline Vector3 operator*(const Matrix3& m, const Vector3& a) {
  return {dot(m.x, a), dot(m.y, a), dot(m.z, a)};
}
inline Matrix3 operator*(double factor, const Matrix3& m) {
  return {factor * m.x, factor * m.y, factor * m.z};
}
inline Matrix3 transpose(const Matrix3& m) {
  return {{m.x.x, m.y.x, m.z.x}, {m.x.y, m.y.y, m.z.y}, {m.x.z, m.y.z, m.z.z}};
}
inline double determinant(const Matrix3& m) { return dot(m.x, cross(m.y, m.z)); }
inline Matrix3 inverse(const Matrix3& m) {
  return (1 / determinant(m)) * transpose({cross(m.y, m.z), cross(m.z, m.x), cross(m.x, m.y)});
}

}  // namespace radarcal::ego
