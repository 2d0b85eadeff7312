// Decompression and checksums, as streams. Each codec needs a library that a build may lack.
#pragma once

#include <memory>
#include <string_view>

#include "read/ros/container/stream.hpp"

namespace radarcal::io::ros {

inline bool is_zstd(Bytes start) { return as_text(start).starts_with("\x28\xB5\x2F\xFD"); }

/// `codec` is "zstd", "lz4" or "bz2". Throws Unsupported for any other, or without its library.
std::unique_ptr<Stream> decompress(std::string_view codec, Stream& compressed);

/// The records of a chunk: `size` bytes, decompressed if `codec` is neither empty nor "none".
class ChunkStream {
 public:
  ChunkStream(std::string_view codec, Stream& stored, std::uint64_t size);

  Slice& records() { return records_; }
  /// Passes the end of the compressed data, where a codec checks its checksum.
  void finish();

 private:
  std::unique_ptr<Stream> decompressed_;
  Slice records_;
};

/// Keeps the CRC-32 of all that passes.
class CrcStream final : public Stream {
 public:
  explicit CrcStream(Stream& source) : source_(source) {}

  std::size_t read_some(std::span<std::uint8_t> into) override;
  void fail_at_end() const override { source_.fail_at_end(); }

  std::uint32_t crc() const { return crc_; }

 private:
  Stream& source_;
  std::uint32_t crc_ = 0;
};

/// The error for a build that was configured without `package`.
Unsupported built_without(std::string_view need, std::string_view package);

}  // namespace radarcal::io::ros
