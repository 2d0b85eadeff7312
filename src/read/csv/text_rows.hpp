// The rows of a table in text.
#pragma once

#include "read/csv/rows.hpp"

namespace radarcal::io::csv {

class TextRows final : public RowReader {
 public:
  TextRows(TextReader& text, const Table& table, const Layout& layout);

  std::span<const Row> next() override;
  void conclude(Sink& sink) const override;

 private:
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

  // Rows without quotes, gaps or faults are parsed in place. Each returns the place after what it
  // read, or null.
  const char* read_plain_row(const char* text, Row& row);
  static const char* read_plain_number(const char* text, char mark, const Step& step,
                                       double& value);
  static const char* read_long_number(const char* text, char mark, char end, double& value);
  const char* read_plain_text(const char* text, const Step& step);

  // Every other row is split into cells first.
  bool read_any_row(Row& row);
  std::size_t split_next_row();
  bool looks_cut(std::string_view text) const;
  bool is_no_data() const;
  bool lacks_cells() const;
  void check_cell_count() const override;
  std::string place() const override {
    const std::string in_chunk = text_.place_of(line_);
    return in_chunk.empty() ? RowReader::place() : in_chunk;
  }
  std::string text_in(std::size_t column) const override {
    return column < cells_.size() ? cells_[column] : std::string();
  }

  TextReader& text_;
  Cells cells_;
  Repeat stamp_text_;
  double stamp_ = 0;
  Repeat sensor_text_;
  std::size_t sensor_ = 0;
  bool dropped_last_line_ = false;
};

}  // namespace radarcal::io::csv
