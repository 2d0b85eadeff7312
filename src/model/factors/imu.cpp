// A gyro reads (1 + scale) R' w + bias. The IMU's velocity, R' (v + w x p), is the one that dead
// reckoning gives; see sync/inertial.hpp.
#include <array>

#include "model/factors.hpp"
#include "model/mount.hpp"

namespace radarcal {
namespace {

// In the order of an InertialState.
constexpr std::array<Field, inertial::kCount> kFields = {
    {kImuGyroBias[0],        kImuGyroBias[1],        kImuGyroBias[2],        kAccelerometerBias[0],
     kAccelerometerBias[1],  kAccelerometerBias[2],  {"imu_gyro_scale"},     error_field("gain_xx"),
     error_field("gain_yx"), error_field("gain_zx"), error_field("gain_xy"), error_field("gain_yy"),
     error_field("gain_zy"), error_field("gain_xz"), error_field("gain_yz"), error_field("gain_zz"),
     {"first_vx"},           {"first_vy"},           {"first_vz"},           {"gravity_x"},
     {"gravity_y"},          {"gravity_z"}}};

// A consumer MEMS IMU's after power-on. Those of v and g only keep a stretch without data finite.
constexpr double kGyroBiasSigma = 0.02;          // rad/s
constexpr double kAccelerometerBiasSigma = 0.3;  // m/s^2
constexpr double kGyroScaleSigma = 0.005;
constexpr double kVelocitySigma = 30;  // m/s
constexpr double kGravitySigma = 5;    // m/s^2

Block block_of(Index element, std::size_t drive, std::size_t stretch) {
  if (kFields[element].is_error) return {kImu};
  return {kImu, drive, element < inertial::kFirstVelocity ? 0 : stretch + 1};
}

std::size_t add_element(Index element, const Site& site, double mean, Parameters& parameters) {
  InertialState sigmas;
  sigmas << Vector3::Constant(kGyroBiasSigma), Vector3::Constant(kAccelerometerBiasSigma),
      kGyroScaleSigma,
      Vector::Constant(9, site.signals.errors ? site.signals.errors->cross_axis_sigma : 0),
      Vector3::Constant(kVelocitySigma), Vector3::Constant(kGravitySigma);
  return parameters.nuisance(kFields[element], block_of(element, site.drive, site.segment),
                             {mean, sigmas[element]});
}

}  // namespace

InertialState inertial_state(const Parameters& parameters, std::size_t drive, std::size_t stretch) {
  InertialState state;
  for (Index k = 0; k < state.size(); ++k)
    state[k] = parameters.get(kFields[k], block_of(k, drive, stretch));
  return state;
}

Factor imu_turning_factor(const Site& site, Parameters& parameters) {
  std::vector<std::size_t> indices = mount_indices(parameters, site.sensor);
  for (const Index element : {inertial::kGyroBias, inertial::kGyroBias + 1, inertial::kGyroBias + 2,
                              inertial::kGyroScale}) {
    indices.push_back(add_element(element, site, 0, parameters));
  }
  const Matrix3 base = base_rotation_of(parameters, site.sensor);
  return {3, Trust::stated, indices, [base](const Query& at, Prediction& rate) {
            const double scale = 1 + at.values[9];
            predict_turning(at.twist, at.values, base, rate);
            rate.by_parameters.leftCols<6>() *= scale;
            rate.by_parameters.middleCols<3>(6).setIdentity();
            rate.by_parameters.col(9) = rate.value;
            rate.by_twist *= scale;
            rate.value = scale * rate.value + Vector3(at.values + 6);
          }};
}

Factor imu_velocity_factor(const Site& site, Parameters& parameters) {
  const InertialStretch& stretch = site.signals.stretches[site.segment];
  std::vector<std::size_t> indices = mount_indices(parameters, site.sensor);
  for (Index k = 0; k < inertial::kCount; ++k) {
    indices.push_back(
        add_element(k, site, k < inertial::kGravity ? 0 : stretch.state()[k], parameters));
  }
  const Matrix3 base = base_rotation_of(parameters, site.sensor);
  // Its reading is zero, so it follows its clock itself.
  return {3, Trust::stated, indices, [base, stretch](const Query& at, Prediction& miss) {
            constexpr Index kClock = 6 + inertial::kCount;
            const InertialState state(at.values + 6);
            const double time = at.instant.time;
            const double stamp = time - at.values[kClock] - at.values[kClock + 1] * time;
            const InertialTerms terms = stretch.at(stamp);
            const Vector3 rate = velocity_of(stretch.rate_at(stamp), state);
            predict_velocity(at.twist, at.values, base, miss);
            miss.value -= velocity_of(terms, state);
            miss.by_parameters.middleCols<inertial::kCount>(6) =
                -terms.leftCols<inertial::kCount>();
            miss.by_parameters.middleCols<2>(kClock) << rate, time * rate;
          }};
}

}  // namespace radarcal
