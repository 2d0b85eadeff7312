// The times that a series of files carries in its names.
#pragma once

#include <string>
#include <vector>

#include "radarcal/io/read.hpp"

namespace radarcal::io {

struct FileStamps {
  std::vector<double> times;        ///< s, one for each name
  std::string unit;                 ///< for people: "us", or "frames at 20 Hz"
  bool unit_guessed = false;        ///< from the steps between the files alone
  std::optional<double> rate = {};  ///< Hz, where the names are frame numbers

  /// For RadarInfo::fields.
  std::string describe() const { return "file name [" + unit + ']'; }
  /// What to say where the unit was guessed.
  Finding guess(const std::string& folder, const std::string& radar) const;
};

/// The stamp is the number that changes from name to name: "1700000000.25", "scan_000123" or
/// "1700000000_250000000". `stems` have no extension. Throws InputError, opening with `where`.
FileStamps stamps_from_names(const std::vector<std::string>& stems, const InputOptions& options,
                             const std::string& where);

}  // namespace radarcal::io
