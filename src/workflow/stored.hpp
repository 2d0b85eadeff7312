// A calibration from a file, as `check`, `compare` and the monitor take it.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "read/input/column_table.hpp"
#include "workflow/drawing.hpp"

namespace radarcal::workflow {

/// A result, or else a drawing.
struct Stored {
  std::string path;
  FrameOptions options;
  io::Result result;
  std::optional<Drawing> drawing = {};

  bool lists_links() const { return drawing && drawing->lists_links; }
};

/// A result.json, or anything that holds mounts.
Stored read_stored(const std::string& path, const FrameOptions& options,
                   const io::ColumnTables& tables = {});

/// The stored options for reading these drives, overridden by those that are `given`.
io::ReadOptions options_for_new_drive(const Stored& stored, const io::ReadOptions& given,
                                      const std::vector<io::DriveInputs>& drives = {});

/// What to test this recording against: of a list of links, only its radars.
Expected expected_for(const Stored& stored, const Recording& recording);

/// Likewise for a monitor, which passes over a radar without a link. Where `recording` shows none
/// with one, as for a stream that cannot be read ahead, every link is taken for a radar.
Calibration calibration_to_watch(const Stored& stored, const Recording& recording = {});

/// As `compare`, in a frame that both have. A list of links is narrowed to the other's radars.
Check compare_stored(const Stored& old, const Stored& other, const Tolerance& tolerance);

struct History {
  Check check;
  io::Result stored;  ///< the old calibration, as the report draws it
};

/// Each of `count` calibrations against `old`, over time. `later` may be called on any thread.
History compare_over_time(const Stored& old, std::size_t count,
                          const std::function<Stored(std::size_t)>& later,
                          const Tolerance& tolerance);

}  // namespace radarcal::workflow
