// Where a sensor sits on the platform.
//
// The platform's frame is level, with the origin and the yaw of one radar, the anchor, which the
// data choose. So the answer does not depend on which radar the user calls the reference.
#pragma once

#include <array>

#include "model/factor.hpp"

namespace radarcal {

inline constexpr Field kX{"x", 0, true};
inline constexpr Field kY{"y", 0, true};
inline constexpr Field kZ{"z", 0, true};
/// The rotation is Rz(yaw) Ry(pitch) Rx(roll) times a base rotation, which is the identity unless
/// set. A sensor with any axes takes its start as the base, so its angles are never singular.
inline constexpr Field kRoll{"roll"};
inline constexpr Field kPitch{"pitch"};
inline constexpr Field kYaw{"yaw"};
inline constexpr std::array kMountFields = {kX, kY, kZ, kRoll, kPitch, kYaw};

Vector3 position_of(const Parameters& parameters, Sensor sensor);
/// Takes points from the sensor's frame into the platform's.
Matrix3 rotation_of(const Parameters& parameters, Sensor sensor);
Matrix3 base_rotation_of(const Parameters& parameters, Sensor sensor);
/// Before the model is built.
void set_base_rotation(Parameters& parameters, Sensor sensor, const Matrix3& rotation);

// A radar seen from above.
double radar_yaw(const Parameters& parameters, std::size_t radar);
Vector2 radar_position(const Parameters& parameters, std::size_t radar);
void set_radar_position(Parameters& parameters, std::size_t radar, const Vector2& position);

/// The indices of kMountFields, for a factor's list of parameters.
std::vector<std::size_t> mount_indices(Parameters& parameters, Sensor sensor);

/// R' (v + w x p): the sensor's velocity in its own frame. `mount` are the values of kMountFields,
/// whose derivatives fill the first six columns.
void predict_velocity(const Twist& twist, const double* mount, const Matrix3& base,
                      Prediction& prediction);

/// R' w: its angular velocity, likewise.
void predict_turning(const Twist& twist, const double* mount, const Matrix3& base,
                     Prediction& prediction);

}  // namespace radarcal
