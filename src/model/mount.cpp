#include "model/mount.hpp"

#include "support/rotation.hpp"

namespace radarcal {
namespace {

constexpr std::array kBaseFields = {Field{"base_roll"}, Field{"base_pitch"}, Field{"base_yaw"}};

Vector3 triple_of(const Parameters& parameters, const Field* fields, Sensor sensor) {
  return {parameters.get(fields[0], {sensor}), parameters.get(fields[1], {sensor}),
          parameters.get(fields[2], {sensor})};
}

}  // namespace

Vector3 position_of(const Parameters& parameters, Sensor sensor) {
  return triple_of(parameters, kMountFields.data(), sensor);
}

Matrix3 rotation_of(const Parameters& parameters, Sensor sensor) {
  return rotation_from_rpy(triple_of(parameters, &kMountFields[3], sensor)) *
         base_rotation_of(parameters, sensor);
}

Matrix3 base_rotation_of(const Parameters& parameters, Sensor sensor) {
  return rotation_from_rpy(triple_of(parameters, kBaseFields.data(), sensor));
}

void set_base_rotation(Parameters& parameters, Sensor sensor, const Matrix3& rotation) {
  const Vector3 angles = rpy_of(rotation);
  for (int axis = 0; axis < 3; ++axis) parameters.hold(kBaseFields[axis], {sensor}, angles[axis]);
}

double radar_yaw(const Parameters& parameters, std::size_t radar) {
  return parameters.get(kYaw, Block::radar(radar));
}

Vector2 radar_position(const Parameters& parameters, std::size_t radar) {
  return {parameters.get(kX, Block::radar(radar)), parameters.get(kY, Block::radar(radar))};
}

void set_radar_position(Parameters& parameters, std::size_t radar, const Vector2& position) {
  parameters.set(kX, Block::radar(radar), position.x());
  parameters.set(kY, Block::radar(radar), position.y());
}

std::vector<std::size_t> mount_indices(Parameters& parameters, Sensor sensor) {
  std::vector<std::size_t> indices;
  indices.reserve(kMountFields.size());
  for (const Field& field : kMountFields) indices.push_back(parameters.index_of(field, {sensor}));
  return indices;
}

void predict_velocity(const Twist& twist, const double* mount, const Matrix3& base,
                      Prediction& prediction) {
  const Eigen::Map<const Vector3> position(mount);
  const Eigen::Map<const Vector3> angles(mount + 3);
  const Matrix3 rotation = rotation_from_rpy(angles);
  const Matrix3 to_sensor = (rotation * base).transpose();
  const Matrix3 turning = skew(twist.tail<3>());
  const Vector3 velocity = twist.head<3>() + turning * position;
  // The axes that roll, pitch and yaw turn about.
  Matrix3 axes;
  axes << rotation.col(0), Vector3(-std::sin(angles.z()), std::cos(angles.z()), 0),
      Vector3::UnitZ();
  prediction.value = to_sensor * velocity;
  prediction.by_twist << to_sensor, -to_sensor * skew(position);
  prediction.by_parameters.leftCols<3>() = to_sensor * turning;
  prediction.by_parameters.middleCols<3>(3) = to_sensor * skew(velocity) * axes;
}

void predict_turning(const Twist& twist, const double* mount, const Matrix3& base,
                     Prediction& prediction) {
  // It turns into the sensor's frame as a velocity does.
  predict_velocity((Twist() << twist.tail<3>(), 0, 0, 0).finished(), mount, base, prediction);
  prediction.by_twist.rightCols<3>() = prediction.by_twist.leftCols<3>();
  prediction.by_twist.leftCols<3>().setZero();
}

}  // namespace radarcal
