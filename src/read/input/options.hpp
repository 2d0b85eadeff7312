// From the options for all radars and for each, to those of one radar.
#pragma once

#include <set>
#include <string>

#include "radarcal/io/read.hpp"

namespace radarcal::io {

/// Throws InputError for an option that no input could satisfy.
void validate(const ReadOptions& options);

/// Whether --start and --end keep what comes this many seconds after the first scan.
inline bool is_in_window(const ReadOptions& options, double time) {
  return (!options.start || time >= *options.start) && (!options.end || time <= *options.end);
}

/// Replaces whatever `given` states.
void overlay(InputOptions& options, const InputOptions& given);

InputOptions input_options(const ReadOptions& options, const std::string& radar);

/// The options for all inputs, less what only describes a radar.
InputOptions aiding_options(const ReadOptions& options);

/// As the public function, but a nominal mount may also be named after the driver's frame.
RadarOptions radar_options(const ReadOptions& options, const std::string& radar,
                           const std::string& frame_id);

/// Throws InputError if options are given for a radar that is not among these.
void require_known_radars(const ReadOptions& options, const std::set<std::string>& radars);

}  // namespace radarcal::io
