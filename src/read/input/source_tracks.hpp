// Reads the radars of one source into tracks.
#pragma once

#include "read/input/tracks.hpp"

namespace radarcal::io {

struct FoundSource {
  std::vector<FoundRadar> radars;
  std::vector<Finding> findings;
  std::string why_nothing;
  bool is_out_of_time = false;  ///< a radar has no scans between --start and --end
};

/// Its radars share `threads` threads. `starts` is as for `read_tracks`.
FoundSource read_one(const Source& source, const ReadOptions& options, Progress& progress,
                     int threads, const DriveStarts* starts);

}  // namespace radarcal::io
