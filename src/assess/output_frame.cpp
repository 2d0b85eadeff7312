#include "assess/output_frame.hpp"

#include "model/factors.hpp"
#include "model/mount.hpp"
#include "support/plane.hpp"
#include "support/rotation.hpp"

namespace radarcal {

Sensor OutputFrame::sensor() const {
  if (frame == Frame::reference) return Sensor::radar(reference);
  return frame == Frame::imu ? kImu : is_sensor_frame(frame) ? kPoses : Sensor{};
}

Matrix3 OutputFrame::axes(const Parameters& parameters) const {
  if (frame == Frame::vehicle) return rotation_from_rpy({0, 0, -parameters.get(kHeading)});
  if (frame != Frame::reference) return rotation_of(parameters, sensor()).transpose();
  const Matrix3 own = on_platform(parameters, reference);
  return is_level() ? rotation_from_rpy({0, 0, -rpy_of(own).z()}) : Matrix3(own.transpose());
}

Vector3 OutputFrame::origin(const Parameters& parameters) const {
  if (frame != Frame::vehicle) return position_of(parameters, sensor());
  const double heading = parameters.get(kHeading);
  double left = centre_line.empty() ? parameters.get(kLeft) : 0;
  for (const auto& [radar, y] : centre_line) {
    left += (y - cross(unit_vector(heading), radar_position(parameters, radar))) /
            static_cast<double>(centre_line.size());
  }
  const Vector2 anchor(parameters.get(kAhead) + parameters.get(kAxleError),
                       left + parameters.get(kCentreLineError));
  return (Vector3() << -rotated(anchor, heading), parameters.get(kGroundHeight)).finished();
}

Matrix3 OutputFrame::on_platform(const Parameters& parameters, std::size_t radar) const {
  return rotation_of(parameters, Sensor::radar(radar)) * levelling[radar];
}

Matrix3 OutputFrame::attitude(const Parameters& parameters, std::size_t radar) const {
  return axes(parameters) * on_platform(parameters, radar);
}

Vector3 OutputFrame::position(const Parameters& parameters, std::size_t radar) const {
  return axes(parameters) * (position_of(parameters, Sensor::radar(radar)) - origin(parameters));
}

}  // namespace radarcal
