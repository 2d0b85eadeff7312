// A landmark's range changes by the integral of its Doppler. Nothing else in the scans shows the
// Doppler's scale, and neither the mount nor an error of azimuth enters.
#pragma once

#include "cues/blocks.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

/// Of the Doppler's bias (m/s) and of its scale less one, in that order.
Normal range_rate_evidence(const Track& track);

}  // namespace radarcal
