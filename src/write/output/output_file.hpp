// A file that is written whole or not at all.
#pragma once

#include <string>
#include <string_view>

namespace radarcal::io {

/// Throws InputError if `path` is a folder, lies in no folder, or may not be written.
void require_writable(const std::string& path);

/// The file that writing to `path` replaces or creates: absolute, with every link followed.
std::string resolve_output(const std::string& path);

/// Whether it is a device, a pipe or an open descriptor (/dev/stdout), which cannot be replaced.
bool is_written_directly(const std::string& path);

/// Writes to a hidden file beside `path`, which takes its place on commit(), unless that is written
/// directly. A failure of the disk throws std::system_error.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Discards what was not committed.
  ~OutputFile();

  void write(std::string_view text);
  /// Brings everything to the disk. Of several files, close all before committing any.
  void close();
  void commit();

 private:
  void create_temporary();
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;
  std::string temporary_;  ///< empty when writing directly, and after commit()
  int descriptor_ = -1;
};

}  // namespace radarcal::io
