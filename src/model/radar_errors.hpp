// A radar's own errors as nuisance parameters; see sync/error_model.hpp and factors/radar.cpp.
#pragma once

#include <array>

#include "model/model.hpp"
#include "sync/error_model.hpp"

namespace radarcal {

constexpr Field error_field(std::string_view name, double ideal = 0) {
  return {name, ideal, false, true};
}

/// The Doppler's scale is the platform's, which all radars share, times the radar's own.
inline constexpr Field kCommonScale = error_field("common_scale", 1);
inline constexpr Field kSpeedFactor = error_field("speed_factor", 1);

/// In the order of scan_error.
inline constexpr std::array<Field, scan_error::kCount> kScanErrorFields = {
    error_field("doppler_bias"),    kSpeedFactor,
    error_field("doppler_lag"),     error_field("range_rate_lag"),
    error_field("squared_height"),  error_field("azimuth_scale"),
    error_field("points_offset"),   error_field("azimuth_per_doppler"),
    error_field("azimuth_curve_2"), error_field("azimuth_curve_3"),
    error_field("azimuth_curve_4")};

/// The lever arm from the radar to where its velocity seems measured. Only its prior separates it
/// from the position.
inline constexpr std::array kLeverFields = {error_field("lever_x"), error_field("lever_y")};
/// Of the map from the true velocity to the measured one: the symmetric, traceless part in the
/// plane, then how much of vx and vy an error of elevation leaks into vz.
inline constexpr std::array kShearFields = {error_field("shear_xx"), error_field("shear_xy"),
                                            error_field("shear_zx"), error_field("shear_zy")};

/// Adds one of a radar's scan errors, at the value that its scans suggest, if it is new.
std::size_t scan_error_index(Parameters& parameters, const Site& site, std::size_t radar,
                             Index error);

/// The error model of a radar; that of an ideal one where the signals have none.
const RadarErrorModel& error_model_of(const DriveSignals& signals, std::size_t radar);

/// What a radar's scans say of its errors, as a prior; empty if they say nothing.
std::optional<Prior> evidence_of_scans(const RadarErrorModel& model, std::size_t radar,
                                       const Parameters& parameters);

}  // namespace radarcal
