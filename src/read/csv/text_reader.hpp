// A file or pipe as UTF-8 lines, whatever its compression, encoding and line ends.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace radarcal::io::csv {

inline constexpr std::size_t kLongestLine = std::size_t{1} << 20;

class TextReader {
 public:
  /// This many bytes past the end of `lines()` may be read, which spares the parser its checks.
  static constexpr std::size_t kPadding = 64;

  /// The files are read one after the other. The path "-" is standard input. `on_read` is told of
  /// the bytes taken from the file. With `live`, a pipe's rows are not held back until a block is
  /// full.
  TextReader(std::vector<std::string> paths, std::function<void(std::uint64_t)> on_read,
             bool live = false);
  TextReader(const TextReader&) = delete;
  TextReader& operator=(const TextReader&) = delete;
  ~TextReader();

  /// The whole lines that have been read and not yet consumed. Each ends in '\n'.
  std::string_view lines() const { return {buffer_.data() + begin_, lines_end_ - begin_}; }
  void consume(std::size_t bytes) { begin_ += bytes; }

  /// Adds at least one line to `lines()`, which may move. False at the end of the text, or at a
  /// line that is too long.
  bool extend();

  bool stopped_at_long_line() const { return stopped_at_long_line_; }
  /// The last of `lines()` is the end of the text and had no line end, so it may be cut short.
  bool last_line_is_open() const { return last_line_is_open_; }
  /// The compressed stream broke off before its end.
  bool is_cut_short() const;
  /// The index of the file that holds a line, which is counted through all of them.
  std::size_t file_of(std::uint64_t line) const;
  std::uint64_t line_in_file(std::uint64_t line) const {
    return line - lines_before_[file_of(line)];
  }
  /// "PATH: line N", for a line that is counted through all of several files; else empty.
  std::string place_of(std::uint64_t line) const;

 private:
  std::size_t unify_line_ends(char* text, std::size_t size);

  std::size_t read(char* out);

  class Decoder;
  std::vector<std::string> paths_;
  std::function<void(std::uint64_t)> on_read_;
  std::vector<std::uint64_t> lines_before_ = {0};  ///< each file that has been opened
  std::uint64_t lines_ = 0;
  std::unique_ptr<Decoder> decoder_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t lines_end_ = 0;
  std::size_t end_ = 0;
  bool after_carriage_return_ = false;
  bool ended_ = false;
  bool stopped_at_long_line_ = false;
  bool last_line_is_open_ = false;
};

}  // namespace radarcal::io::csv
