#include "write/export/covariance.hpp"

#include <cmath>

#include "check/reframe.hpp"
#include "radarcal/calibrate.hpp"
#include "support/angles.hpp"
#include "support/rotation_vector.hpp"

namespace radarcal::io {
namespace {

constexpr double kSigmasInInterval = 1.96;

template <typename Numbers>
Numbers nan_as_zero(const Numbers& numbers) {
  return numbers.array().isNaN().select(0, numbers);
}

/// The covariance of two mounts of the posterior.
Matrix6 block_of(const Posterior& posterior, std::size_t one, std::size_t other) {
  const std::size_t size = 6 * posterior.mounts.size();
  return Eigen::Map<const Matrix6, 0, Eigen::OuterStride<>>(
      &posterior.total[6 * other * size + 6 * one], Eigen::OuterStride<>(static_cast<Index>(size)));
}

/// Takes small turns about the frame's axes to changes of roll, pitch and yaw. Zero where those are
/// nearly singular.
Matrix3 angles_from_turns(const Vector3& angles) {
  const double level = std::cos(angles.y());
  if (!(std::abs(level) > 0.3)) return Matrix3::Zero();
  const double c = std::cos(angles.z());
  const double s = std::sin(angles.z());
  const double slope = std::tan(angles.y());
  return Matrix3{{c / level, s / level, 0}, {-s, c, 0}, {c * slope, s * slope, 1}};
}

/// Each number's half-width over the default limit; above 1, it is undetermined.
Vector6 width_over_limit(const Matrix6& covariance) {
  Vector6 limits;
  limits << Vector3::Constant(Limits().position), Vector3::Constant(Limits().yaw);
  return kSigmasInInterval * covariance.diagonal().cwiseMax(0).cwiseSqrt().cwiseQuotient(limits);
}

}  // namespace

Placement combined(Placement radar, const Transform& old, const PoseFlags& given) {
  constexpr double kLinearAngle = 0.5;  // rad; a covariance says nothing of a larger change
  if (!radar.fitted || radar.is_origin) return radar;
  const Vector6& fitted = radar.fitted->numbers;
  // The angles are roll, pitch and yaw, unless the rotation is whole.
  Matrix6 to_numbers = Matrix6::Identity();
  if (!radar.rotation) to_numbers.bottomRightCorner<3, 3>() = angles_from_turns(fitted.tail<3>());
  Matrix6 covariance = to_numbers * nan_as_zero(radar.fitted->covariance) * to_numbers.transpose();

  Vector6 residual;
  residual << old.translation() - fitted.head<3>(),
      (rpy_of(old.linear() * radar.boresight_from_driver.transpose()) - fitted.tail<3>())
          .unaryExpr(&wrap_angle);
  PoseFlags undetermined =
      !radar.estimated() && width_over_limit(covariance).array() > 1 && fitted.array().isFinite();
  if (radar.rotation) undetermined.tail<3>() = false;
  undetermined.tail<3>() =
      undetermined.tail<3>() && residual.tail<3>().array().abs() < kLinearAngle;

  // A Kalman update for each undetermined number, with the user's value as exact. The height comes
  // first.
  Vector6 change = Vector6::Zero();
  for (;;) {
    const Vector6 candidates = (undetermined && given).select(width_over_limit(covariance), 0);
    Index next = radar.height;
    if (candidates[next] <= 1 && candidates.maxCoeff(&next) <= 1) break;
    const Vector6 gain = covariance.col(next) / covariance(next, next);
    if (next == radar.height) radar.height_direction = gain.head<3>();
    change += gain * (residual[next] - change[next]);
    covariance -= (gain * covariance.row(next)).eval();
    undetermined[next] = false;
  }

  const Vector6 remaining = width_over_limit(covariance);
  for (Index i = 0; i < change.size(); ++i) {
    Quantity& number = radar.taken[i];
    if (undetermined[i] && i < kRoll && remaining[i] <= 1 && radar.part == ExportPart::all) {
      const double half_width = remaining[i] * Limits().position;
      number = Estimate{fitted[i], fitted[i] - half_width, fitted[i] + half_width};
    }
    if (!number || (i >= kRoll && radar.rotation)) continue;
    number = Estimate{number->value + change[i], number->low + change[i], number->high + change[i]};
  }
  if (radar.rotation) {
    const Eigen::Quaterniond turned(rotation_from_vector(change.tail<3>()) *
                                    matrix_of(*radar.rotation));
    radar.rotation->quaternion_xyzw = {turned.x(), turned.y(), turned.z(), turned.w()};
  }
  return radar;
}

Placement without_leaked_height(Placement radar, const Transform& old, const Vector3& up) {
  constexpr double kSlightTilt = 0.02;  // rad: 2 cm for each metre of height
  if (radar.taken[radar.height]) return radar;
  for (Index i = 0; i < up.size(); ++i) {
    Quantity& number = radar.taken[i];
    const double given = old.translation()[i];
    if (number && std::abs(up[i]) > kSlightTilt && given >= number->low && given <= number->high) {
      number.reset();
    }
  }
  return radar;
}

std::optional<Fitted> fitted_of(const Posterior& posterior, const std::string& name) {
  const auto mount = std::ranges::find(posterior.mounts, name, &Mount::name);
  const std::size_t size = 6 * posterior.mounts.size();
  if (mount == posterior.mounts.end() || posterior.total.size() != size * size) return std::nullopt;
  const auto index = static_cast<std::size_t>(mount - posterior.mounts.begin());
  return Fitted{index, numbers_of(*mount), block_of(posterior, index, index)};
}

std::optional<Matrix6> covariance_in_parent(const Layout& layout, const Placement& radar,
                                            const Placement* parent,
                                            const Transform& parent_from_result,
                                            const Vector3& position) {
  constexpr double kNoWeight = 1e-7;
  if (!radar.fitted || (parent != nullptr && !parent->fitted)) return std::nullopt;
  if (&radar == parent) return Matrix6::Zero();
  const auto unknown_in = [](const Placement& one) -> Vector6 {
    PoseFlags unknown = one.fitted->covariance.diagonal().array().isNaN();
    if (one.part != ExportPart::all) unknown.head(one.part == ExportPart::yaw ? 5 : 3) = true;
    // The reference is the origin of its frame, and has its heading.
    if (one.is_origin) unknown.head<3>() = unknown[kYaw] = false;
    return unknown.cast<double>();
  };
  Matrix6 own = Matrix6::Zero();
  own.topLeftCorner<3, 3>() = own.bottomRightCorner<3, 3>() = parent_from_result.linear();
  Matrix6 covariance = own * nan_as_zero(radar.fitted->covariance) * own.transpose();
  Vector6 unknown = own.cwiseAbs() * unknown_in(radar);
  if (parent != nullptr) {
    // A turn of the parent moves the radar by its lever arm.
    Matrix6 other = -own;
    other.topRightCorner<3, 3>() = skew(position) * parent_from_result.linear();
    const Matrix6 cross =
        own * nan_as_zero(block_of(*layout.posterior, radar.fitted->index, parent->fitted->index)) *
        other.transpose();
    covariance += cross + cross.transpose() +
                  other * nan_as_zero(parent->fitted->covariance) * other.transpose();
    unknown += other.cwiseAbs() * unknown_in(*parent);
  }
  for (Index i = 0; i < unknown.size(); ++i) {
    if (unknown[i] < kNoWeight) continue;
    covariance.row(i).setConstant(NAN);
    covariance.col(i).setConstant(NAN);
  }
  return covariance;
}

}  // namespace radarcal::io
