#include "recording/conventions.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "ego/covariance.hpp"
#include "ego/rays.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

void validate(const std::string& radar, const RadarOptions& options) {
  const auto require = [&](bool holds, const char* rule) {
    if (!holds) throw InputError("radar '" + radar + "': " + rule);
  };
  const auto is_size = [](double value) { return std::isfinite(value) && value >= 0; };
  require(options.doppler_sign == 1 || options.doppler_sign == -1, "doppler_sign must be 1 or -1");
  require(options.azimuth_sign == 1 || options.azimuth_sign == -1, "azimuth_sign must be 1 or -1");
  require(std::isfinite(options.roll.value_or(0)), "roll must be a finite angle");
  require(std::isfinite(options.pitch.value_or(0)), "pitch must be a finite angle");
  require(is_size(options.window.value_or(0)), "window must be zero or more seconds");
  require(is_size(options.min_range), "min_range must be zero or more metres");
}

Matrix3 level_from_boresight(const RadarOptions& options) {
  const Matrix3 tilt = levelling_of(options);
  // Without its rounding, so that a radar that is upside down is only mirrored.
  const Matrix3 exact = (tilt.array().abs() < 1e-12).select(0, tilt);
  return exact * Vector3(1, options.azimuth_sign, 1).asDiagonal();
}

/// As boresight_from(), but by whole columns.
void to_boresight_axes(Axes axes, Scan& scan) {
  if (axes == Axes::x_forward) return;
  std::swap(scan.x, scan.y);
  for (float& y : scan.y) y = -y;
  if (axes == Axes::y_forward) return;
  std::swap(scan.x, scan.z);
  for (float& z : scan.z) z = -z;
}

/// The inverse of the projection of level velocities on to the radar's plane.
Matrix3 from_own_plane(const Matrix3& rotation) {
  Matrix3 map = Matrix3::Identity();
  map.topLeftCorner<2, 2>() = rotation.topLeftCorner<2, 2>().transpose().inverse();
  return map;
}

}  // namespace

Matrix3 boresight_from(Axes axes) {
  if (axes == Axes::y_forward) return Matrix3{{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}};
  if (axes == Axes::z_forward) return Matrix3{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}};
  return Matrix3::Identity();
}

Matrix3 levelling_of(const RadarOptions& options) {
  return rotation_from_rpy({options.roll.value_or(0), options.pitch.value_or(0), 0});
}

Conventions::Conventions(std::string radar, const RadarOptions& options)
    : radar_(std::move(radar)),
      axes_(options.axes),
      to_level_(level_from_boresight(options)),
      doppler_sign_(options.doppler_sign),
      min_range_(options.min_range) {
  validate(radar_, options);
}

void Conventions::apply(const Scan& scan, Scan& levelled) {
  ego::require_equal_lengths(scan);
  levelled = scan;
  levelled.z.resize(scan.x.size());
  to_boresight_axes(axes_, levelled);
  has_elevation_ = has_elevation_ || ego::has_elevation(levelled);
  drop_unusable(levelled);
  if (!levelled.x.empty()) require_level_view();
  rotate(levelled);
  if (!has_elevation_) levelled.z.clear();
}

void Conventions::drop_unusable(Scan& scan) const {
  constexpr float kLargest = std::numeric_limits<float>::max();
  const auto nearest = static_cast<float>(std::clamp(min_range_ * min_range_, 1e-12, 1e30));
  const auto usable = [&](std::size_t i) {
    const float range_squared =
        scan.x[i] * scan.x[i] + scan.y[i] * scan.y[i] + scan.z[i] * scan.z[i];
    return static_cast<unsigned>(range_squared >= nearest) &
           static_cast<unsigned>(range_squared <= kLargest) &
           static_cast<unsigned>(std::abs(scan.doppler[i]) <= kLargest);
  };
  // Counting is vectorised, and nearly always finds nothing to drop.
  unsigned count = 0;
  for (std::size_t i = 0; i < scan.x.size(); ++i) count += usable(i);
  if (count == scan.x.size()) return;
  const auto columns = {&scan.x, &scan.y, &scan.z, &scan.doppler};
  for (std::size_t i = 0, kept = 0; kept < count; ++i) {
    if (usable(i) == 0) continue;
    for (std::vector<float>* column : columns) (*column)[kept] = (*column)[i];
    ++kept;
  }
  for (std::vector<float>* column : columns) column->resize(count);
}

void Conventions::rotate(Scan& scan) const {
  for (float& doppler : scan.doppler) doppler *= static_cast<float>(doppler_sign_);
  const Matrix3 rotation = to_level_;
  if (rotation == Matrix3::Identity()) return;
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const Vector3 point = rotation * Vector3{scan.x[i], scan.y[i], scan.z[i]};
    scan.x[i] = static_cast<float>(point.x());
    scan.y[i] = static_cast<float>(point.y());
    scan.z[i] = static_cast<float>(point.z());
  }
  if (has_elevation_ || (rotation(2, 0) == 0 && rotation(2, 1) == 0)) return;
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const float level_squared = scan.x[i] * scan.x[i] + scan.y[i] * scan.y[i];
    scan.doppler[i] *= std::sqrt(1 + scan.z[i] * scan.z[i] / level_squared);
  }
}

std::optional<EgoVelocity> Conventions::apply(const EgoVelocity& velocity) {
  if (!std::isfinite(velocity.time + velocity.vx + velocity.vy + velocity.vz)) return std::nullopt;
  const Matrix3 axes = boresight_from(axes_);
  const Vector3 own = axes * vector_of(velocity);
  Matrix3 covariance = covariance_of(velocity);
  if (!covariance.allFinite()) covariance.setZero();
  // A variance of vz that is not given is seldom better than the worse of the other two.
  const bool has_vertical_variance = velocity.cov_zz > 0;
  if (!has_vertical_variance) covariance(2, 2) = std::max(covariance(0, 0), covariance(1, 1));

  has_elevation_ = has_elevation_ || own.z() != 0;
  if (own.x() != 0 || own.y() != 0) require_level_view();
  const Matrix3 map =
      has_elevation_ || !sees_level_travel() ? to_level_ : from_own_plane(to_level_);
  covariance = map * axes * covariance * (map * axes).transpose();
  if (!has_elevation_ || !has_vertical_variance) {
    covariance.row(2).setZero();
    covariance.col(2).setZero();
  }
  return with_value(velocity, doppler_sign_ * (map * own), covariance);
}

bool Conventions::sees_level_travel() const {
  constexpr double kCosineOfSteepestTilt = 0.17;  // 80 degrees
  return has_elevation_ || std::abs(to_level_(2, 2)) > kCosineOfSteepestTilt;
}

void Conventions::require_level_view() const {
  if (sees_level_travel()) return;
  throw InputError("radar '" + radar_ +
                   "' reports no elevation and is tilted by more than 80 degrees, so it cannot see "
                   "level travel; check its roll and pitch, or leave it out");
}

}  // namespace radarcal
