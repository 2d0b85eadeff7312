#include "write/output/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "radarcal/io/write.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;

/// An entry of /dev/fd stands for a file that a shell has opened, perhaps to append to it.
bool is_descriptor(const fs::path& path) {
  std::error_code ignored;
  return fs::equivalent(path.parent_path(), "/dev/fd", ignored);
}

[[noreturn]] void refuse(const std::string& path, const std::string& reason) {
  throw InputError("cannot write " + path + ": " + reason);
}

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

std::string resolve_output(const std::string& path) {
  constexpr int kMaxLinks = 40;
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  // Links are followed one by one, as the last may point to a file that does not exist yet.
  for (int links = 0; links < kMaxLinks; ++links) {
    const fs::path folder = fs::canonical(target.parent_path(), error);
    if (error) break;
    target = folder / target.filename();
    if (is_descriptor(target) || !fs::is_symlink(target, error)) break;
    target = folder / fs::read_symlink(target, error);
  }
  return target;
}

bool is_written_directly(const std::string& path) {
  const fs::path target = resolve_output(path);
  std::error_code ignored;
  return is_descriptor(target) || fs::is_other(target, ignored);
}

void require_writable(const std::string& path) {
  if (path.empty()) throw InputError("the name of an output file is empty");
  const fs::path target = resolve_output(path);
  const std::string folder = target.parent_path();
  std::error_code ignored;
  if (fs::is_directory(target, ignored)) refuse(path, "it is a folder; name a file");
  if (!fs::is_directory(folder, ignored)) {
    refuse(path, "there is no folder " + folder + "; create it first");
  }
  if (::access(target.c_str(), W_OK) != 0 && errno != ENOENT) {
    refuse(path, last_error() + "; choose another file");
  }
  if (!is_written_directly(target) && ::access(folder.c_str(), W_OK | X_OK) != 0) {
    refuse(path, last_error() + " in " + folder + "; choose another folder");
  }
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  require_writable(path_);
  target_ = resolve_output(path_);
  if (is_written_directly(target_)) {
    descriptor_ = ::open(target_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor_ < 0) fail();
  } else {
    create_temporary();
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void OutputFile::create_temporary() {
  static std::atomic<unsigned> count = 0;
  const std::string prefix =
      fs::path(target_).parent_path() / (".radarcal-" + std::to_string(::getpid()) + "-");
  do {
    temporary_ = prefix + std::to_string(count++) + ".tmp";
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) fail();

  struct stat replaced {};
  if (::stat(target_.c_str(), &replaced) == 0) ::fchmod(descriptor_, replaced.st_mode & 0777);
}

void OutputFile::write(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor_, text.data(), text.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OutputFile::close() {
  if (descriptor_ < 0) return;
  if (!temporary_.empty() && ::fsync(descriptor_) != 0 && errno != EINVAL) fail();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void OutputFile::commit() {
  close();
  if (!temporary_.empty() && ::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const {
  const int code = errno;
  throw std::system_error(code, std::generic_category(), "cannot write " + path_);
}

void write_file(const std::string& path, const std::string& content) {
  OutputFile file(path);
  file.write(content);
  file.commit();
}

}  // namespace radarcal::io
