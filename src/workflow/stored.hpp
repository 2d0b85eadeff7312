// A calibration from a file, as `check`, `compare` and the monitor take it.
#pragma once

#include <string>
#include <vector>

#include "radarcal/check.hpp"
#include "read/input/column_table.hpp"

namespace radarcal::workflow {

struct Stored {
  io::Result result;
  std::string path;
  /// A URDF, a YAML file or a bag has a mount for each link, be it a radar or a wheel.
  bool lists_links = false;
  /// Those and their root, which is a radar in an export from the reference frame.
  std::vector<Mount> links = {};
};

/// A result.json, or anything that holds mounts.
Stored read_stored(const std::string& path, const io::ColumnTables& tables = {});

/// The stored options for reading, overridden by those that are `given`.
io::ReadOptions options_for_new_drive(const Stored& stored, const io::ReadOptions& given);

struct RadarLinks {
  std::vector<Mount> mounts;          ///< under the radars' names, with x along the boresight
  std::vector<std::string> unplaced;  ///< the radars that have no link
};

/// Finds the recording's radars in a list of links, by frame id or by name.
RadarLinks radar_links(const Stored& stored, const Recording& recording);

/// The calibration to test this recording against: of a list of links, only its radars.
Calibration calibration_for(const Stored& stored, const Recording& recording);

/// As `compare`. A list of links is narrowed to the other's radars.
Check compare_stored(const Stored& old, const Stored& other, const Tolerance& tolerance);

}  // namespace radarcal::workflow
