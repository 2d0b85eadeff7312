// Options from a YAML file, whose keys are the flags without their dashes.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace radarcal::cli {

/// What the file says to this command. A key that only other commands have is passed over, so that
/// one file serves them all. Throws InputError.
std::vector<Argument> read_config(const std::string& path, const Command& command);

/// Both lists in order, less what `later` replaces.
std::vector<Argument> overridden(std::vector<Argument> earlier, const std::vector<Argument>& later,
                                 const Command& command);

/// The text of a file at `path` that gives these arguments to `command`.
std::string config_text(const std::vector<Argument>& arguments, const std::string& path,
                        const Command& command);

}  // namespace radarcal::cli
