// Which radars share a drive.
#pragma once

#include <vector>

#include "read/input/tracks.hpp"

namespace radarcal::io {

/// Whether it shares a drive with the other loose files that were given with it.
bool is_loose(const FoundRadar& radar, const FoundInput& input);

/// Gives a sensor one name in all bags, whichever of its topics they have and whoever shares them.
void unify_names(const ReadOptions& options, std::vector<FoundInput>& inputs);

/// Adds those of the drives that `form_drives` would form.
void note_starts(std::vector<FoundInput> inputs, DriveStarts& starts);

/// Loose files form one drive; a bag or a folder that holds several radars is a drive by itself.
/// The parts of one radar are joined. Throws InputError if they overlap in time.
std::vector<Drive> form_drives(std::vector<FoundInput> inputs);

}  // namespace radarcal::io
