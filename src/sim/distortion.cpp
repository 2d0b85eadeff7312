#include "sim/distortion.hpp"

#include <Eigen/Geometry>
#include <cmath>

#include "support/random.hpp"

namespace radarcal::sim {
namespace {

constexpr int kRays = 24;

double share_of_ray(int ray) { return (2.0 * ray + 1) / kRays - 1; }

}  // namespace

Distortion::Distortion(const SimulatedRadar& radar, std::uint64_t seed)
    : radar_(radar),
      bends_azimuth_(radar.errors.azimuth_scale != 1 || radar.errors.azimuth_curve > 0 ||
                     radar.errors.azimuth_per_doppler != 0) {
  Random random(seed);
  ripple_number_ = kPi * random.uniform(0.8, 1.6);
  ripple_phase_ = random.uniform(0, 2 * kPi);
  Eigen::Array<double, kRays, 1> shares;
  for (int ray = 0; ray < kRays; ++ray) shares[ray] = share_of_ray(ray);
  const auto values = [&] {
    return shares.unaryExpr([&](double share) { return ripple(share); }).eval();
  };
  ripple_mean_ = values().mean();
  ripple_slope_ = (values() * shares).sum() / shares.square().sum();
  ripple_size_ = radar.errors.azimuth_curve / std::sqrt(values().square().mean());
}

double Distortion::ripple(double share) const {
  return ripple_size_ *
         (std::sin(ripple_number_ * share + ripple_phase_) - ripple_mean_ - ripple_slope_ * share);
}

Reading Distortion::read(const Echo& echo, const Viewpoint& view, const Viewpoint& earlier) const {
  const SimulatedErrors& errors = radar_.errors;
  Echo source = echo;
  if (errors.doppler_lag != 0) {
    const Vector3 velocity = view.velocity + view.orientation * echo.velocity;
    const Vector3 place =
        view.position + view.orientation * echo.position - errors.doppler_lag * velocity;
    source = {earlier.to_local(place - earlier.position),
              earlier.to_local(velocity - earlier.velocity)};
  }
  if (errors.tracker_lever != 0) {
    source.velocity -=
        earlier.to_local(earlier.spin).cross(errors.tracker_lever * Vector3::UnitX());
  }
  const double range_rate = source.velocity.dot(source.position) / source.position.norm();
  Reading reading{echo.position, radar_.speed_factor * range_rate + errors.doppler_bias};
  reading.position *=
      1 + (errors.range_bias + errors.range_coupling * range_rate) / echo.position.norm();
  if (bends_azimuth_) {
    const double azimuth = std::atan2(echo.position.y(), echo.position.x());
    const double error = (errors.azimuth_scale - 1) * azimuth +
                         ripple(2 * azimuth / radar_.field_of_view) +
                         errors.azimuth_per_doppler * range_rate;
    reading.position.head<2>() = Eigen::Rotation2Dd(error) * reading.position.head<2>().eval();
  }
  reading.position.y() += errors.points_offset;
  return reading;
}

Vector3 Distortion::fitted_velocity(const Viewpoint& view, const Viewpoint& earlier) const {
  const SimulatedErrors& errors = radar_.errors;
  const Vector3 velocity = view.to_local(view.velocity);
  if (!bends_azimuth_ && errors.doppler_bias == 0 && errors.doppler_lag == 0 &&
      errors.tracker_lever == 0 && errors.target_height == 0 && errors.points_offset == 0) {
    return radar_.speed_factor * velocity;
  }
  Matrix3 normal = Matrix3::Zero();
  Vector3 sum = Vector3::Zero();
  if (!radar_.elevation) normal(2, 2) = 1;
  const double height = radar_.elevation ? kTallestTarget / 2 : errors.target_height;
  for (int ray = 0; ray < kRays; ++ray) {
    const double azimuth = share_of_ray(ray) * radar_.field_of_view / 2;
    // Near and far, above and below.
    for (const double share : {0.2, -0.4, 0.6, -0.8}) {
      const double range = std::abs(share) * radar_.max_range;
      const Vector3 place(range * std::cos(azimuth), range * std::sin(azimuth),
                          std::copysign(height, share));
      Reading reading = read({place, -velocity}, view, earlier);
      if (!radar_.elevation) reading.position.z() = 0;
      const Vector3 direction = reading.position.normalized();
      normal += direction * direction.transpose();
      sum -= reading.doppler * direction;
    }
  }
  return normal.inverse() * sum;
}

}  // namespace radarcal::sim
