// The rows of a table in memory.
#pragma once

#include "read/csv/rows.hpp"
#include "read/input/column_table.hpp"

namespace radarcal::io::csv {

/// Throws InputError unless the columns have one length.
Table open_columns(const ColumnTable& columns, const std::string& label,
                   const InputOptions& options);

class ColumnRows final : public RowReader {
 public:
  ColumnRows(const ColumnTable& columns, const Table& table, const Layout& layout)
      : RowReader(table, layout), columns_(columns) {}

  std::span<const Row> next() override;

 private:
  std::string text_in(std::size_t column) const override;
  std::optional<double> number_in(std::size_t column) const override;

  const ColumnTable& columns_;
};

}  // namespace radarcal::io::csv
