// A signal's white noise, estimated from its second differences.
#pragma once

#include <vector>

#include "support/series.hpp"

namespace radarcal {

/// `components` is how many the signal has: 1, 2 or 3.
bool all_have_covariance(const std::vector<Sample>& samples, int components);

/// Sets each covariance to the white noise that the samples really show, keeping the shape of those
/// that are given (not zero).
void rescale_to_scatter(std::vector<Sample>& samples, int components);

/// Removes velocities whose x and y jump away from their neighbours', or are far less certain.
void remove_spikes(std::vector<Sample>& samples);

}  // namespace radarcal
