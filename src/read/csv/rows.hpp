// The rows below the header, as numbers in SI units.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "read/csv/layout.hpp"

namespace radarcal::io::csv {

struct Row {
  double time = 0;         ///< s
  double frame = 0;        ///< zero where the stamp tells scans apart
  std::uint64_t line = 0;  ///< in the file
  std::size_t sensor = 0;  ///< into RowReader::sensors()
  /// In the order that Kind gives: zero without the column, NaN in an optional one left empty.
  std::array<double, kMostValues> values{};
};

class RowReader {
 public:
  RowReader(TextReader& text, const Table& table, const Layout& layout);

  /// Some more rows, valid until the next call; none at the end. Throws InputError at a bad row.
  std::span<const Row> next();

  /// In the order of their first rows. A table without the column has one, with no name.
  const std::vector<std::string>& sensors() const { return sensors_; }

  /// After the last row: reports what was skipped, and throws InputError if that was everything.
  void conclude(Sink& sink) const;

 private:
  enum class Use : std::uint8_t { none, value, stamp, nanoseconds, frame, sensor };

  /// How one column is read.
  struct Step {
    Use use = Use::none;
    char end = '\n';  ///< what follows its cell in a plain row
    bool required = true;
    std::size_t slot = 0;
    double factor = 1;
    double limit = 0;
  };

  /// A cell's text with what follows it, kept since the next row mostly repeats it.
  class Repeat {
   public:
    bool matches(const char* text) const;
    void remember(std::string_view text);
    std::size_t size() const { return size_; }

   private:
    static constexpr std::size_t kWords = 5;
    std::array<std::uint64_t, kWords> words_{1};  // matches nothing while the masks are zero
    std::array<std::uint64_t, kWords> masks_{};
    std::size_t size_ = 0;
  };

  void assign(const Field& field, Step step);

  // The quick way, for plain rows. Each returns the place after what it read, or null.
  const char* read_plain_row(const char* text, const char* end, Row& row);
  static const char* read_plain_number(const char* text, const char* end, char mark,
                                       const Step& step, double& value);
  const char* read_plain_text(const char* text, const Step& step);

  // The careful way, for every other row.
  bool read_any_row(Row& row);
  std::size_t split_next_row();
  bool looks_cut(std::string_view text) const;
  bool is_no_data() const;
  bool convert_cells(Row& row);
  double convert_number(std::size_t column) const;
  bool lacks_cells() const;
  void check_cell_count() const;
  std::size_t sensor_named(std::string_view cell);
  [[noreturn]] void fail(const std::string& problem) const;

  void complete(Row& row, double stamp, double nanoseconds) const;

  TextReader& text_;
  const Table& table_;
  const Layout& layout_;
  std::vector<Step> steps_;
  std::vector<Row> rows_;
  std::vector<std::string> sensors_;
  Cells cells_;
  std::uint64_t line_;

  Repeat stamp_text_;
  double stamp_ = 0;
  Repeat sensor_text_;
  std::size_t sensor_ = 0;

  std::uint64_t rows_read_ = 0;
  std::uint64_t rows_skipped_ = 0;
  std::string first_skipped_;
  bool dropped_last_line_ = false;
};

}  // namespace radarcal::io::csv
