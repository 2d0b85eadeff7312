// A file in the system's temporary folder, for what does not fit in memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <span>

namespace radarcal::io {

/// It has no name, so it is gone even if the process is killed. Failures are the machine's, and
/// throw std::system_error.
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

  /// Ends the writing, and maps the file into memory for as long as this lasts. It is not empty.
  std::span<std::uint8_t> map();

 private:
  void write_bytes(std::span<const std::byte> bytes);
  bool read_bytes(std::span<std::byte> bytes);

  std::shared_ptr<std::FILE> file_;
  std::shared_ptr<void> mapping_;
};

}  // namespace radarcal::io
