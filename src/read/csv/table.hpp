// Finds the header among the first lines of a text, and looks ahead at the rows below it.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "read/csv/cells.hpp"
#include "read/csv/text_reader.hpp"
#include "read/input/field_names.hpp"
#include "read/input/file_stamps.hpp"

namespace radarcal::io::csv {

inline constexpr std::size_t kMostColumns = 1024;

struct Table {
  std::string where;  ///< the file, for messages
  char separator = ',';
  char decimal_mark = '.';
  Cells header;                    ///< as written, to know it when it is repeated further down
  std::vector<std::string> names;  ///< one per column, with the units of a units row
  std::size_t first_line = 1;      ///< the number of the first line below the header
  std::size_t header_line = 0;     ///< the number of the header's own line
  bool holds_matrices = false;     ///< as KITTI's poses do, in the last twelve columns
  const char* row_word = "line";   ///< what messages count
  std::vector<Cells> sample;       ///< the first rows, each with a cell per name and one more
  Cells units = {};                ///< the row of units, as written
  std::optional<FileStamps> file_stamps = {};  ///< where each file is a scan, in their order

  /// One value per row of the sample; NaN where there is no number.
  std::vector<double> sampled(const Field& field) const;
};

/// Fills the sample from `next_row`, which returns false at the end. With `live`, it waits for no
/// more rows than show the stamps' step.
void take_sample(const std::function<bool(Cells&)>& next_row, Table& table,
                 const InputOptions& options, bool live);

/// Leaves `text` at the first row. Throws NothingToRead for text that is no table. A trajectory may
/// do without a header, as TUM's and KITTI's do.
Table open_table(TextReader& text, const std::string& where, const InputOptions& options, bool live,
                 bool may_be_trajectory);

}  // namespace radarcal::io::csv
