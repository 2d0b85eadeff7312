// A calibration's numbers in the frame of another.
#pragma once

#include "radarcal/calibration.hpp"
#include "support/linear.hpp"

namespace radarcal {

bool is_of_a_sensor(const Calibration& calibration);

/// Whether it is a drawing: mounts taken as exact, which do not say which frame they are in.
bool is_drawing(const Calibration& calibration);

/// A drawing with one of its radars at the origin, as an export may be, is in that radar's frame.
Calibration in_its_own_frame(Calibration calibration);

/// Whether scans are levelled alike by the two, but for being upside down.
bool is_levelled_alike(const Mount& one, const Mount& other);

Matrix3 matrix_of(const Rotation& rotation);

/// Whether the radar's z is within 45 degrees of the frame's, up or down.
bool has_z_upright(const Rotation& rotation);

/// A calibration in a sensor's frame, seen from above: yaws, x and y alone. `other` may know the
/// tilt of one of the radars, and so which way is up.
Calibration levelled(Calibration calibration, const Calibration& other);

/// With along_travel and across_travel wherever they follow from the rest, from any one origin.
Calibration with_travel_coordinates(Calibration calibration);

/// Turns x and y about the origin. One without the other is dropped, unless `keep_lone`.
void turn_position(RadarCalibration& radar, double angle, bool keep_lone);

}  // namespace radarcal
