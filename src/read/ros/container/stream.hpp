// Forward-only bytes. Streams stack (file, chunk, codec, checksum), so no chunk is ever held whole.
#pragma once

#include <array>
#include <cstdint>
#include <istream>
#include <string>
#include <vector>

#include "read/input/primitive.hpp"
#include "read/ros/topic.hpp"

namespace radarcal::io::ros {

/// The file ends inside a record.
class CutShort : public Corrupt {
 public:
  CutShort() : Corrupt("a record runs past the end of the file") {}
};

template <typename Unsigned>
Unsigned little_endian(Bytes bytes) {
  if (bytes.size() != sizeof(Unsigned)) throw Corrupt("a number has the wrong size");
  return load<Unsigned>(bytes.data(), false);
}

class Stream {
 public:
  Stream() = default;
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  virtual ~Stream() = default;

  /// Returns how much was read into `into`, which is not empty; zero at the end.
  virtual std::size_t read_some(std::span<std::uint8_t> into) = 0;
  virtual void skip(std::uint64_t count);
  /// Throws what it means for this stream to end too soon.
  virtual void fail_at_end() const = 0;

  void read(std::span<std::uint8_t> into);
  /// The buffer grows as bytes arrive, so a false `count` allocates nothing.
  Bytes read(std::uint64_t count, std::uint64_t limit, std::vector<std::uint8_t>& buffer);
  /// After its 32-bit length.
  std::string text();

  template <typename Unsigned>
  Unsigned number() {
    std::array<std::uint8_t, sizeof(Unsigned)> bytes{};
    read(bytes);
    return little_endian<Unsigned>(bytes);
  }
};

class FileStream final : public Stream {
 public:
  explicit FileStream(std::istream& file);

  std::size_t read_some(std::span<std::uint8_t> into) override;
  void skip(std::uint64_t count) override;
  void fail_at_end() const override { throw CutShort(); }

  void seek(std::uint64_t position);
  std::uint64_t position() const { return position_; }
  std::uint64_t size() const { return size_; }

 private:
  std::istream& file_;
  std::uint64_t position_ = 0;
  std::uint64_t size_ = 0;
};

/// The next `size` bytes of another stream.
class Slice final : public Stream {
 public:
  Slice(Stream& whole, std::uint64_t size) : whole_(whole), left_(size) {}

  std::size_t read_some(std::span<std::uint8_t> into) override;
  void skip(std::uint64_t count) override;
  void fail_at_end() const override;

  std::uint64_t left() const { return left_; }
  void skip_rest() { skip(left_); }

 private:
  Stream& whole_;
  std::uint64_t left_;
};

class MemoryStream final : public Stream {
 public:
  explicit MemoryStream(Bytes bytes) : left_(bytes) {}

  std::size_t read_some(std::span<std::uint8_t> into) override;
  void fail_at_end() const override;

 private:
  Bytes left_;
};

/// Throws Corrupt if `size` is above `limit`.
void check_size(std::string_view what, std::uint64_t size, std::uint64_t limit);

/// Appends what is left of `stream`, up to about `limit` bytes; returns whether that was all.
bool read_up_to(Stream& stream, std::size_t limit, std::vector<std::uint8_t>& buffer);

}  // namespace radarcal::io::ros
