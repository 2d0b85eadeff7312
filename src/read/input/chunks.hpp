// A folder of tables that are one radar's: a logger's chunks, or a file for each scan.
#pragma once

#include <optional>

#include "read/input/sources.hpp"

namespace radarcal::io {

/// The tables among `paths` whose names differ only in numbers, if they are one scan each or the
/// second begins where the first ends, which radar_1.csv and radar_2.csv do not. Also a lone table
/// whose name, such as part_0.csv or data.csv, is no radar's.
std::optional<Source> find_chunks(const InputSpec& folder, std::vector<std::string> paths,
                                  const ReadOptions& options);

}  // namespace radarcal::io
