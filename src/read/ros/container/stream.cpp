#include "read/ros/container/stream.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace radarcal::io::ros {
namespace {

constexpr std::size_t kBlockBytes = 16384;

std::span<std::uint8_t> at_most(std::span<std::uint8_t> bytes, std::uint64_t count) {
  return bytes.first(std::min<std::uint64_t>(bytes.size(), count));
}

}  // namespace

void Stream::skip(std::uint64_t count) {
  std::array<std::uint8_t, kBlockBytes> scratch;
  while (count > 0) {
    const std::span<std::uint8_t> block = at_most(scratch, count);
    read(block);
    count -= block.size();
  }
}

void Stream::read(std::span<std::uint8_t> into) {
  while (!into.empty()) {
    const std::size_t count = read_some(into);
    if (count == 0) fail_at_end();
    into = into.subspan(count);
  }
}

Bytes Stream::read(std::uint64_t count, std::uint64_t limit, std::vector<std::uint8_t>& buffer) {
  check_size("a record", count, limit);
  for (std::size_t filled = 0; filled < count;) {
    const std::size_t step = std::min<std::uint64_t>(count - filled, kMiB);
    if (buffer.size() < filled + step) buffer.resize(filled + step);
    read({buffer.data() + filled, step});
    filled += step;
  }
  return Bytes(buffer).first(count);
}

std::string Stream::text() {
  std::vector<std::uint8_t> buffer;
  return std::string(as_text(read(number<std::uint32_t>(), kMaxDefinitionBytes, buffer)));
}

FileStream::FileStream(std::istream& file) : file_(file) {
  const std::streamoff end = file_.seekg(0, std::ios::end).tellg();
  if (end < 0) throw Unsupported("it cannot be opened; check the path and the permissions");
  size_ = static_cast<std::uint64_t>(end);
  file_.seekg(0);
}

std::size_t FileStream::read_some(std::span<std::uint8_t> into) {
  into = at_most(into, size_ - position_);
  if (!file_.read(reinterpret_cast<char*>(into.data()), std::ssize(into))) {
    throw Corrupt("reading failed");
  }
  position_ += into.size();
  return into.size();
}

void FileStream::skip(std::uint64_t count) {
  if (count > size_ - position_) fail_at_end();
  // A seek costs a system call and the buffer.
  if (count < kBlockBytes) {
    Stream::skip(count);
  } else {
    seek(position_ + count);
  }
}

void FileStream::seek(std::uint64_t position) {
  if (position > size_) fail_at_end();
  if (position != position_) file_.seekg(static_cast<std::streamoff>(position));
  position_ = position;
}

std::size_t Slice::read_some(std::span<std::uint8_t> into) {
  if (left_ == 0) return 0;
  const std::size_t count = whole_.read_some(at_most(into, left_));
  if (count == 0) whole_.fail_at_end();
  left_ -= count;
  return count;
}

void Slice::skip(std::uint64_t count) {
  if (count > left_) fail_at_end();
  whole_.skip(count);
  left_ -= count;
}

void Slice::fail_at_end() const { throw Corrupt("a record is shorter than what it holds"); }

std::size_t MemoryStream::read_some(std::span<std::uint8_t> into) {
  into = at_most(into, left_.size());
  std::copy_n(left_.begin(), into.size(), into.begin());
  left_ = left_.subspan(into.size());
  return into.size();
}

void MemoryStream::fail_at_end() const { throw Corrupt("compressed data end too soon"); }

void check_size(std::string_view what, std::uint64_t size, std::uint64_t limit) {
  if (size > limit) {
    throw Corrupt(
        fmt::format("{} of {} bytes is above the limit of {} MiB", what, size, limit / kMiB));
  }
}

bool read_up_to(Stream& stream, std::size_t limit, std::vector<std::uint8_t>& buffer) {
  std::array<std::uint8_t, kBlockBytes> block;
  while (buffer.size() <= limit) {
    const std::size_t count = stream.read_some(block);
    if (count == 0) return true;
    buffer.insert(buffer.end(), block.data(), block.data() + count);
  }
  return false;
}

}  // namespace radarcal::io::ros
