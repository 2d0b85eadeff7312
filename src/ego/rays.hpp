// A scan as unit directions and closing speeds. A stationary reflector closes at direction .
// velocity.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "ego/kernels.hpp"
#include "ego/noise.hpp"
#include "radarcal/types.hpp"
#include "support/statistics.hpp"

namespace radarcal::ego {

/// Which detections count, and how much.
struct Weighting {
  Noise noise;
  Noise gate;            ///< the largest squared residual of an inlier
  bool tapered = false;  ///< weights fall smoothly to zero at the gate
};

/// The upward part of the cross product. For a direction and a velocity: the tangential speed.
inline double cross_z(const Vector3& a, const Vector3& b) { return a.x() * b.y() - a.y() * b.x(); }

/// The speed across a ray in the direction of elevation, times that angle's cosine.
inline double upward_speed(const Vector3& direction, const Vector3& velocity) {
  return velocity.z() - direction.z() * direction.dot(velocity);
}

/// Of a stationary detection's Doppler.
inline double variance_of(const Noise& noise, const Vector3& direction, const Vector3& velocity) {
  return noise.doppler + noise.azimuth * square(cross_z(direction, velocity)) +
         noise.elevation * square(upward_speed(direction, velocity));
}

/// Throws InputError unless the scan's arrays have one length.
void require_equal_lengths(const Scan& scan);

/// Whether any detection has a finite height other than zero.
bool has_elevation(const Scan& scan);

class Rays {
 public:
  /// Keeps the scan's indices. A detection that is not finite, or has no direction, is never an
  /// inlier. Memory is reused from scan to scan.
  void assign(const Scan& scan);
  /// Some of `all`, which are numbered anew.
  void assign(const Rays& all, const std::vector<std::uint32_t>& indices);
  void discard(std::size_t index);

  std::uint32_t size() const { return size_; }
  std::uint32_t usable() const { return usable_; }

  /// m/s, of its magnitude.
  double mean_doppler() const { return mean_doppler_; }
  /// Of the velocity: 3 with elevation, else 2.
  std::uint32_t dimensions() const { return spatial_ ? 3 : 2; }
  Vector3 direction(std::size_t index) const { return {x_[index], y_[index], z_[index]}; }
  double closing_speed(std::size_t index) const { return closing_[index]; }

  /// The number of inliers, each counted less the nearer it is to the gate.
  double support(const Vector3& velocity, const Noise& gate) const;
  NormalEquations normal_equations(const Vector3& velocity, const Weighting& weighting) const;
  void find_inliers(const Vector3& velocity, const Noise& gate,
                    std::vector<std::uint32_t>& inliers) const;

  /// Points into these rays.
  Hypothesis hypothesis(const Vector3& velocity, const Noise& gate) const;

 private:
  std::vector<float> x_;
  std::vector<float> y_;
  std::vector<float> z_;
  std::vector<float> closing_;
  std::uint32_t size_ = 0;
  std::uint32_t usable_ = 0;
  bool spatial_ = false;
  double mean_doppler_ = 0;
};

}  // namespace radarcal::ego
