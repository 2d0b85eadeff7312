// Tables, in text or in memory: detections, velocities, yaw rates, poses and mounts.
#pragma once

#include <exception>

#include "read/input/column_table.hpp"
#include "read/source.hpp"

namespace radarcal::io {

enum class RowOrder {
  expect_sorted,  ///< stream the rows, and throw RowsOutOfOrder if a radar's time falls
  sort,           ///< sort all rows before the first scan is handed over
  live,           ///< hand over each scan as soon as it is complete, in whatever order
};

struct CsvOptions {
  RowOrder order = RowOrder::sort;
  bool in_folder = false;  ///< nobody chose this very file
  std::vector<std::string> chunks =
      {};                     ///< files to read one after the other, in place of the path
  bool file_is_scan = false;  ///< each of those is one scan, and has its stamp in its name
};

/// The caller is to discard what the sink has taken, and to read again with RowOrder::sort.
class RowsOutOfOrder : public std::exception {};

class NoText : public NothingToRead {
 public:
  using NothingToRead::NothingToRead;
};

/// The path may be a pipe, or "-" for standard input.
void read_csv(const Request& request, Sink& sink, const CsvOptions& options = {});

/// Whether the file has a radar's detections, and no column that tells their scans apart.
bool holds_one_scan(const std::string& path, const InputOptions& options);

void read_columns(const ColumnTable& columns, const Request& request, Sink& sink, RowOrder order);

}  // namespace radarcal::io
