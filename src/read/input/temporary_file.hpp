// A file in the system's temporary folder, for what does not fit in memory.
#pragma once

#include <cstddef>
#include <cstdio>
#include <memory>
#include <span>
#include <string>

namespace radarcal::io {

/// Failures are the machine's, and throw std::system_error.
class TemporaryFile {
 public:
  /// A file without a name is gone even if the process is killed.
  enum class Name { none, kept };

  explicit TemporaryFile(Name name = Name::none);

  /// Empty unless the name is kept.
  const std::string& path() const { return file_.get_deleter().path; }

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
    std::string path;
    void operator()(std::FILE* file) const;
  };

  void write_bytes(std::span<const std::byte> bytes);
  bool read_bytes(std::span<std::byte> bytes);

  std::unique_ptr<std::FILE, Close> file_;
};

}  // namespace radarcal::io
