#include "read/input/temporary_file.hpp"

#include <sys/mman.h>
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

TemporaryFile::TemporaryFile() {
  std::string path = std::filesystem::temp_directory_path() / "radarcal-XXXXXX";
  const int descriptor = ::mkstemp(path.data());
  require(descriptor >= 0);
  ::unlink(path.c_str());
  std::FILE* const file = ::fdopen(descriptor, "w+b");
  require(file != nullptr);
  file_.reset(file, [](std::FILE* open) { std::fclose(open); });
}

std::span<std::uint8_t> TemporaryFile::map() {
  const auto size = static_cast<std::size_t>(::ftello(file_.get()));
  rewind();
  void* const start =
      ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, ::fileno(file_.get()), 0);
  require(start != MAP_FAILED);
  mapping_.reset(start, [size](void* mapped) { ::munmap(mapped, size); });
  return {static_cast<std::uint8_t*>(start), size};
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
