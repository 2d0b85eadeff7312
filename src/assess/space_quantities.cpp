#include "assess/space_quantities.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "model/elimination.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"
#include "support/rotation_vector.hpp"

namespace radarcal {
namespace {

Matrix3 own_to_platform(const Parameters& parameters, const SpaceView& view, Sensor sensor) {
  const Matrix3 fitted = rotation_of(parameters, sensor);
  return sensor.kind == Sensor::Kind::radar ? fitted * view.levelling[sensor.index] : fitted;
}

Rotation rotation_seen_from(const SpaceView& view, const Parameters& parameters,
                            const Uncertainty& uncertainty, std::size_t radar) {
  const Matrix3 found = view.attitude(parameters, radar);
  Eigen::Quaterniond quaternion(found);
  if (quaternion.w() < 0) quaternion.coeffs() *= -1;
  Rotation rotation{{quaternion.x(), quaternion.y(), quaternion.z(), quaternion.w()}};
  for (int axis = 0; axis < 3; ++axis) {
    rotation.half_widths[axis] = half_width(uncertainty.of([&](const Parameters& p) {
      return rotation_vector_of(view.attitude(p, radar) * found.transpose())[axis];
    }));
  }
  return rotation;
}

}  // namespace

Matrix3 SpaceView::to_frame(const Parameters& parameters) const {
  return own_to_platform(parameters, *this, origin).transpose();
}

Matrix3 SpaceView::attitude(const Parameters& parameters, std::size_t radar) const {
  return to_frame(parameters) * own_to_platform(parameters, *this, Sensor::radar(radar));
}

Vector3 SpaceView::position(const Parameters& parameters, std::size_t radar) const {
  return to_frame(parameters) *
         (position_of(parameters, Sensor::radar(radar)) - position_of(parameters, origin));
}

SpaceMounts with_mounts_in_space(Calibration calibration, const Solution& solution,
                                 const Uncertainty& uncertainty, const SpaceView& view,
                                 const Limits& limits) {
  const Parameters& parameters = solution.parameters;
  const Index size = 6 * std::ssize(calibration.radars);
  std::vector<Determined> determined(calibration.radars.size());
  Matrix slopes = Matrix::Constant(solution.columns().count(), size, NAN);
  for (std::size_t k = 0; k < calibration.radars.size(); ++k) {
    if (!solution.placed[k]) continue;
    const auto within = [&](const Field& field, double limit) {
      return half_width(uncertainty.of(field, Block::radar(k))) <= limit;
    };
    RadarCalibration& radar = calibration.radars[k];
    const Rotation rotation = rotation_seen_from(view, parameters, uncertainty, k);
    const bool level = view.held_level[k];
    Determined& has = determined[k];
    has.rotation =
        level ? within(kYaw, limits.yaw) : std::ranges::max(rotation.half_widths) <= limits.yaw;
    has.across = within(kX, limits.position) && within(kY, limits.position);
    has.height = within(kZ, limits.position);
    // What is derived from a heading that is lost cannot be trusted to first order either.
    if (!has.rotation && !within(kYaw, limits.yaw)) continue;
    // Unless a level radar's z is the frame's, a yaw does not tell which way it lies. Only the
    // whole rotation can.
    const bool upright = view.attitude(parameters, k)(2, 2) > std::cos(kPi / 4);
    const bool upright_frame = std::abs(view.to_frame(parameters)(2, 2)) > std::cos(kPi / 4);
    if (has.rotation && (!level || !upright)) radar.rotation = rotation;
    const std::array fields = {&radar.x, &radar.y, &radar.z, &radar.roll, &radar.pitch, &radar.yaw};
    for (Index field = 0; field < 6; ++field) {
      const bool is_angle = field >= 3;
      const auto function = [&](const Parameters& p) {
        return is_angle ? rpy_of(view.attitude(p, k))[field - 3] : view.position(p, k)[field] + 0.0;
      };
      const double period = is_angle ? 2 * kPi : 0;
      const Estimate estimate = uncertainty.of(function, period);
      const bool only_assumed = level && is_angle && (field < 5 || !upright_frame);
      if (only_assumed || !(half_width(estimate) <= (is_angle ? limits.yaw : limits.position)))
        continue;
      *fields[field] = estimate;
      slopes.col(6 * static_cast<Index>(k) + field) = uncertainty.slopes(function, period);
    }
  }
  const Matrix joint = uncertainty.joint_covariance(slopes);
  calibration.covariance.assign(joint.data(), joint.data() + joint.size());
  return {std::move(calibration), std::move(determined)};
}

std::vector<Motion> motion_in_space(const Solution& solution, const SpaceView& view,
                                    const Signals& drives, std::size_t reference) {
  const Matrix3 to_frame = view.to_frame(solution.parameters);
  Eigen::Matrix<double, 3, 6> map;
  map << to_frame.topRows<2>(),
      -to_frame.topRows<2>() * skew(position_of(solution.parameters, view.origin)), 0, 0, 0,
      to_frame.row(2);
  const std::vector<Clocks> clocks = solution.clocks();
  Eliminator eliminator(solution.model, solution.parameters, solution.weights);
  std::vector<Motion> motions;
  motions.reserve(solution.instants().list.size());
  for (const Instant& instant : solution.instants().list) {
    eliminator.solve(instant);
    const Vector3 motion = map * eliminator.twist();
    const Eigen::Matrix<double, 3, 6> spread = map * eliminator.spread();
    const Matrix3 covariance = spread * spread.transpose();
    motions.push_back({instant.drive,
                       drives[instant.drive].origin +
                           clocks[instant.drive].of_radar(reference).stamp_of(instant.time),
                       motion[0], motion[1], motion[2], covariance(0, 0), covariance(0, 1),
                       covariance(1, 1), covariance(0, 2), covariance(1, 2), covariance(2, 2)});
  }
  return motions;
}

}  // namespace radarcal
