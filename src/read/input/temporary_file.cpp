#include "read/input/temporary_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <system_error>

namespace radarcal::io {
namespace {

void require(bool succeeded) {
  if (succeeded) return;
  throw std::system_error(errno, std::generic_category(),
                          "cannot use a temporary file (TMPDIR names their folder)");
}

}  // namespace

void TemporaryFile::Close::operator()(std::FILE* file) const {
  std::fclose(file);
  if (!path.empty()) ::unlink(path.c_str());
}

TemporaryFile::TemporaryFile(Name name) {
  std::string path = std::filesystem::temp_directory_path() / "radarcal-XXXXXX";
  const int descriptor = ::mkstemp(path.data());
  require(descriptor >= 0);
  if (name == Name::none) ::unlink(path.c_str());
  file_ = {::fdopen(descriptor, "w+b"), Close{name == Name::kept ? path : ""}};
  require(file_ != nullptr);
}

void TemporaryFile::rewind() { require(std::fseek(file_.get(), 0, SEEK_SET) == 0); }

void TemporaryFile::write_bytes(std::span<const std::byte> bytes) {
  require(bytes.empty() || std::fwrite(bytes.data(), bytes.size(), 1, file_.get()) == 1);
}

bool TemporaryFile::read_bytes(std::span<std::byte> bytes) {
  if (bytes.empty() || std::fread(bytes.data(), bytes.size(), 1, file_.get()) == 1) return true;
  require(std::ferror(file_.get()) == 0);
  return false;
}

}  // namespace radarcal::io
