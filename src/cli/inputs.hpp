// The arguments that name and describe recordings.
#pragma once

#include <iosfwd>
#include <set>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "radarcal/io/read.hpp"

namespace radarcal::cli {

inline constexpr const char* kInputHelp =
    "a file, folder or bag: PATH, NAME=PATH or NAME=BAG:/topic";

/// For every command that reads radars.
OptionGroup input_options();
/// --drive, --yaw-rate, --poses and --imu.
OptionGroup drive_options();

io::ReadOptions read_options(const Arguments& arguments);

/// A finding for each name in the options that is none of `radars`, as a --config file may have.
std::vector<Finding> unused_names(const Arguments& arguments, const std::set<std::string>& radars);

/// The operands. Throws InputError if there are none.
std::vector<std::string> required_inputs(const Arguments& arguments);

/// The operands in their drives, each with its other sensors.
std::vector<io::DriveInputs> drive_inputs(const Arguments& arguments);

/// Reads drive_inputs(), with a progress bar if `err` is a terminal.
Recording read_drives(const Arguments& arguments, io::ReadOptions options, std::ostream& err);

}  // namespace radarcal::cli
