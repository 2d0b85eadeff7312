// A logger's folder, with a new table every few seconds.
#pragma once

#include "read/input/sources.hpp"

namespace radarcal::io {

/// The tables among `paths` whose names differ only in numbers, in the order of those, if the
/// second begins where the first ends. Otherwise none, as for radar_1.csv and radar_2.csv.
std::vector<std::string> find_chunks(const InputSpec& folder, std::vector<std::string> paths,
                                     const ReadOptions& options);

}  // namespace radarcal::io
