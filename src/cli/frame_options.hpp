// The options that describe the frames of the user's own mounts.
#pragma once

#include "cli/command.hpp"
#include "workflow/frame_options.hpp"

namespace radarcal::cli {

/// --link and --axle-at.
OptionGroup mounts_options();
/// Those, and --frame as `check` and `compare` have it.
OptionGroup stored_mounts_options();

workflow::FrameOptions frame_options(const Arguments& arguments);
workflow::FrameOptions stored_frame_options(const Arguments& arguments);

}  // namespace radarcal::cli
