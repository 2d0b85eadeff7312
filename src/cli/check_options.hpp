// The calibration to compare with, for `check` and `monitor`.
#pragma once

#include <string>

#include "cli/command.hpp"
#include "radarcal/check.hpp"
#include "radarcal/io/read.hpp"

namespace radarcal::cli {

Option tolerance_option();
Tolerance tolerance(const Arguments& arguments);

/// A result.json, or nominal mounts.
io::Result read_stored(const std::string& path);

/// The options that were stored, overridden by those that are `given`.
io::ReadOptions options_for_new_drive(const io::ReadOptions& stored, const io::ReadOptions& given);

/// What --calibration names, with the options for reading the new drive.
io::Result stored_calibration(const Arguments& arguments);

/// If --calibration is a URDF or a bag, narrows `stored` to the links that are the drive's radars.
void keep_radar_links(io::Result& stored, const Arguments& arguments, const Recording& recording);

}  // namespace radarcal::cli
