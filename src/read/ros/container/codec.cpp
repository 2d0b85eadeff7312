#include "read/ros/container/codec.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <new>

#ifdef RADARCAL_ROS_BZ2
#include <bzlib.h>
#endif
#ifdef RADARCAL_ROS_LZ4
#include <lz4frame.h>
#endif
#ifdef RADARCAL_ROS_ZSTD
#include <zstd.h>
#endif

#include "read/input/text.hpp"

namespace radarcal::io::ros {
namespace {

/// Feeds a codec's library until it gives something.
class Decompressor : public Stream {
 public:
  explicit Decompressor(Stream& compressed) : compressed_(compressed) {}

  std::size_t read_some(std::span<std::uint8_t> into) final {
    while (true) {
      // The codec may still hold output, which must come before any complaint about the input.
      if (inside_frame_ || !input_.empty()) {
        const Step step = advance(input_, into);
        input_ = input_.subspan(step.consumed);
        inside_frame_ = !step.ends_frame;
        if (step.produced > 0) return step.produced;
        if (step.consumed == 0 && inside_frame_ && !input_.empty()) {
          throw Corrupt("compressed data make no progress");
        }
      }
      if (!input_.empty()) continue;
      input_ = Bytes(block_).first(compressed_.read_some(block_));
      if (!input_.empty()) continue;
      if (inside_frame_) fail_at_end();
      return 0;
    }
  }

  void fail_at_end() const final { compressed_.fail_at_end(); }

 protected:
  struct Step {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    bool ends_frame = false;
  };

 private:
  virtual Step advance(Bytes input, std::span<std::uint8_t> output) = 0;

  Stream& compressed_;
  std::array<std::uint8_t, 32768> block_;
  Bytes input_{block_.data(), 0};
  bool inside_frame_ = false;
};

#ifdef RADARCAL_ROS_ZSTD
class Zstd final : public Decompressor {
 public:
  explicit Zstd(Stream& compressed) : Decompressor(compressed), context_(ZSTD_createDCtx()) {
    if (context_ == nullptr) throw std::bad_alloc();
  }
  ~Zstd() override { ZSTD_freeDCtx(context_); }

 private:
  Step advance(Bytes input, std::span<std::uint8_t> output) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_, &to, &from);
    if (ZSTD_isError(status) != 0) {
      throw Corrupt(fmt::format("zstd reports: {}", ZSTD_getErrorName(status)));
    }
    return {from.pos, to.pos, status == 0};
  }

  ZSTD_DCtx* context_;
};
#endif

#ifdef RADARCAL_ROS_LZ4
class Lz4 final : public Decompressor {
 public:
  explicit Lz4(Stream& compressed) : Decompressor(compressed) {
    if (LZ4F_createDecompressionContext(&context_, LZ4F_VERSION) != 0) throw std::bad_alloc();
  }
  ~Lz4() override { LZ4F_freeDecompressionContext(context_); }

 private:
  Step advance(Bytes input, std::span<std::uint8_t> output) override {
    Step step{input.size(), output.size()};
    const std::size_t status = LZ4F_decompress(context_, output.data(), &step.produced,
                                               input.data(), &step.consumed, nullptr);
    if (LZ4F_isError(status) != 0) {
      throw Corrupt(fmt::format("lz4 reports: {}", LZ4F_getErrorName(status)));
    }
    step.ends_frame = status == 0;
    return step;
  }

  LZ4F_dctx* context_ = nullptr;
};
#endif

#ifdef RADARCAL_ROS_BZ2
class Bz2 final : public Decompressor {
 public:
  explicit Bz2(Stream& compressed) : Decompressor(compressed) {
    if (BZ2_bzDecompressInit(&state_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bz2() override { BZ2_bzDecompressEnd(&state_); }

 private:
  Step advance(Bytes input, std::span<std::uint8_t> output) override {
    state_.next_in = const_cast<char*>(as_text(input).data());
    state_.avail_in = static_cast<unsigned>(input.size());
    state_.next_out = reinterpret_cast<char*>(output.data());
    state_.avail_out = static_cast<unsigned>(output.size());
    const int status = BZ2_bzDecompress(&state_);
    if (status != BZ_OK && status != BZ_STREAM_END) throw Corrupt("bz2 data are damaged");
    return {input.size() - state_.avail_in, output.size() - state_.avail_out,
            status == BZ_STREAM_END};
  }

  bz_stream state_{};
};
#endif

}  // namespace

std::unique_ptr<Stream> decompress(std::string_view codec, [[maybe_unused]] Stream& compressed) {
#ifdef RADARCAL_ROS_ZSTD
  if (codec == "zstd") return std::make_unique<Zstd>(compressed);
#endif
#ifdef RADARCAL_ROS_LZ4
  if (codec == "lz4") return std::make_unique<Lz4>(compressed);
#endif
#ifdef RADARCAL_ROS_BZ2
  if (codec == "bz2") return std::make_unique<Bz2>(compressed);
#endif
  if (codec == "zstd" || codec == "lz4" || codec == "bz2") {
    throw built_without(codec, fmt::format("lib{}-dev", codec));
  }
  throw Unsupported(fmt::format(
      "its compression '{}' is not known; rewrite it with zstd, lz4 or none", printable(codec)));
}

ChunkStream::ChunkStream(std::string_view codec, Stream& stored, std::uint64_t size)
    : decompressed_(codec.empty() || codec == "none" ? nullptr : decompress(codec, stored)),
      records_(decompressed_ ? *decompressed_ : stored, size) {
  check_size("a chunk", size, kMaxChunkBytes);
}

void ChunkStream::finish() {
  std::array<std::uint8_t, 1> extra{};
  if (decompressed_ && decompressed_->read_some(extra) > 0) {
    throw Corrupt("a chunk is larger than it says");
  }
}

std::size_t CrcStream::read_some(std::span<std::uint8_t> into) {
  const std::size_t count = source_.read_some(into);
  crc_ = static_cast<std::uint32_t>(crc32_z(crc_, into.data(), count));
  return count;
}

Unsupported built_without(std::string_view need, std::string_view package) {
  return Unsupported(fmt::format(
      "it needs {}, which this radarcal was built without; install {} and build it again", need,
      package));
}

}  // namespace radarcal::io::ros
