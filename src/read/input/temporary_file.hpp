// A nameless file in the system's temporary folder, for what does not fit in memory.
#pragma once

#include <cstddef>
#include <cstdio>
#include <memory>
#include <span>

namespace radarcal::io {

/// Failures are the machine's, and throw std::system_error.
class TemporaryFile {
 public:
  TemporaryFile();

  template <typename Plain>
  void write(std::span<Plain> values) {
    write_bytes(std::as_bytes(values));
  }

  /// False at the end.
  template <typename Plain>
  bool read(std::span<Plain> values) {
    return read_bytes(std::as_writable_bytes(values));
  }

  /// Ends the writing and starts the reading.
  void rewind();

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  void write_bytes(std::span<const std::byte> bytes);
  bool read_bytes(std::span<std::byte> bytes);

  std::unique_ptr<std::FILE, Close> file_;
};

}  // namespace radarcal::io
