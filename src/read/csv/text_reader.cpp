#include "read/csv/text_reader.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <new>
#include <system_error>
#include <utility>

#include "radarcal/types.hpp"
#include "read/input/text.hpp"

namespace radarcal::io::csv {

class ByteStream {
 public:
  ByteStream() = default;
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  /// Up to `size` bytes; none only at the end.
  std::size_t read(char* out, std::size_t size) {
    if (ahead_.empty()) return produce(out, size);
    const std::size_t count = ahead_.copy(out, size);
    ahead_.erase(0, count);
    return count;
  }

  /// The next `size` bytes, if there are as many, without passing them.
  std::string peek(std::size_t size) {
    for (char byte = 0; ahead_.size() < size && produce(&byte, 1) == 1;) ahead_ += byte;
    return ahead_.substr(0, size);
  }

  void skip(std::size_t peeked) { ahead_.erase(0, peeked); }
  virtual bool is_cut_short() const { return false; }

 private:
  virtual std::size_t produce(char* out, std::size_t size) = 0;

  std::string ahead_;
};

namespace {

// Small enough to stay in the processor's cache between the read and the parser.
constexpr std::size_t kBlock = std::size_t{1} << 17;

class FileStream final : public ByteStream {
 public:
  FileStream(const std::string& path, std::function<void(std::uint64_t)> on_read)
      : path_(path),
        on_read_(std::move(on_read)),
        descriptor_(path == "-" ? ::dup(STDIN_FILENO)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail();
  }
  ~FileStream() override { ::close(descriptor_); }

 private:
  std::size_t produce(char* out, std::size_t size) override {
    ssize_t count = 0;
    while ((count = ::read(descriptor_, out, size)) < 0) {
      if (errno != EINTR) fail();
    }
    on_read_(static_cast<std::uint64_t>(count));
    return static_cast<std::size_t>(count);
  }

  [[noreturn]] void fail() const {
    throw InputError(
        fmt::format("{}: cannot be read: {}", path_, std::generic_category().message(errno)));
  }

  std::string path_;
  std::function<void(std::uint64_t)> on_read_;
  int descriptor_;
};

class GzipStream final : public ByteStream {
 public:
  GzipStream(std::unique_ptr<ByteStream> source, std::string path)
      : source_(std::move(source)), path_(std::move(path)) {
    constexpr int kExpectGzipHeader = 16;
    if (inflateInit2(&state_, MAX_WBITS + kExpectGzipHeader) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&state_); }

  bool is_cut_short() const override { return cut_short_; }

 private:
  std::size_t produce(char* out, std::size_t size) override {
    state_.next_out = reinterpret_cast<Bytef*>(out);
    state_.avail_out = static_cast<uInt>(size);
    while (true) {
      const int status = inflate(&state_, Z_NO_FLUSH);
      if (status == Z_STREAM_END) {
        inflateReset(&state_);  // Another member may follow, as after `cat a.gz b.gz`.
      } else if (status != Z_OK && status != Z_BUF_ERROR) {
        throw InputError(fmt::format("{}: the gzip data are corrupt ({}); copy the file again",
                                     path_, state_.msg != nullptr ? state_.msg : "unreadable"));
      }
      if (state_.avail_out < size) return size - state_.avail_out;
      if (state_.avail_in == 0 && !refill()) return 0;
    }
  }

  bool refill() {
    state_.next_in = reinterpret_cast<Bytef*>(input_.data());
    state_.avail_in = static_cast<uInt>(source_->read(input_.data(), input_.size()));
    cut_short_ = state_.avail_in == 0 && state_.total_in > 0;
    return state_.avail_in > 0;
  }

  std::unique_ptr<ByteStream> source_;
  std::string path_;
  std::vector<char> input_ = std::vector<char>(kBlock);
  z_stream state_{};
  bool cut_short_ = false;
};

class Utf16Stream final : public ByteStream {
 public:
  Utf16Stream(std::unique_ptr<ByteStream> source, bool big_endian)
      : source_(std::move(source)), big_endian_(big_endian) {}

  bool is_cut_short() const override { return source_->is_cut_short(); }

 private:
  std::size_t produce(char* out, std::size_t size) override {
    while (decoded_.empty()) {
      const std::size_t count = source_->read(input_.data(), input_.size());
      if (count == 0) return 0;
      for (std::size_t i = 0; i < count; ++i) take(static_cast<unsigned char>(input_[i]));
    }
    const std::size_t count = decoded_.copy(out, size);
    decoded_.erase(0, count);
    return count;
  }

  void take(char32_t byte) {
    has_first_byte_ = !has_first_byte_;
    if (has_first_byte_) {
      first_byte_ = byte;
      return;
    }
    const char32_t unit = big_endian_ ? first_byte_ << 8 | byte : byte << 8 | first_byte_;
    if (unit >= 0xD800 && unit < 0xDC00) {
      high_surrogate_ = unit - 0xD800;
    } else if (unit >= 0xDC00 && unit < 0xE000) {
      append_utf8(0x10000 + (high_surrogate_ << 10) + (unit - 0xDC00), decoded_);
    } else {
      append_utf8(unit, decoded_);
    }
  }

  std::unique_ptr<ByteStream> source_;
  bool big_endian_;
  std::vector<char> input_ = std::vector<char>(kBlock);
  std::string decoded_;
  bool has_first_byte_ = false;
  char32_t first_byte_ = 0;
  char32_t high_surrogate_ = 0;
};

std::unique_ptr<ByteStream> decoded(std::unique_ptr<ByteStream> stream) {
  const std::string start = stream->peek(4);
  if (start.starts_with("\xEF\xBB\xBF")) {
    stream->skip(3);
  } else if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) {
    stream->skip(2);
    return std::make_unique<Utf16Stream>(std::move(stream), start[0] == '\xFE');
  } else if (start.size() == 4 && (start[0] == 0) != (start[1] == 0) &&
             (start[0] == 0) == (start[2] == 0) && (start[1] == 0) == (start[3] == 0)) {
    return std::make_unique<Utf16Stream>(std::move(stream), start[0] == 0);
  }
  return stream;
}

}  // namespace

TextReader::TextReader(const std::string& path, std::function<void(std::uint64_t)> on_read)
    : stream_(std::make_unique<FileStream>(path, std::move(on_read))), buffer_(kPadding) {
  if (stream_->peek(2) == "\x1F\x8B")
    stream_ = std::make_unique<GzipStream>(std::move(stream_), path);
  stream_ = decoded(std::move(stream_));
}

TextReader::~TextReader() = default;

bool TextReader::is_cut_short() const { return stream_->is_cut_short(); }

bool TextReader::extend() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  lines_end_ -= begin_;
  end_ -= begin_;
  begin_ = 0;
  while (!ended_) {
    buffer_.resize(std::max(buffer_.size(), end_ + kBlock + kPadding));
    char* const fresh = buffer_.data() + end_;
    const std::size_t count = stream_->read(fresh, kBlock);
    if (count == 0) {
      ended_ = true;
      if (end_ == lines_end_) return false;
      *fresh = '\n';
      lines_end_ = ++end_;
      last_line_is_open_ = true;
      return true;
    }
    const std::string_view added(fresh, unify_line_ends(fresh, count));
    if (end_ - lines_end_ + std::min(added.find('\n'), added.size()) > kLongestLine) {
      ended_ = stopped_at_long_line_ = true;
      return false;
    }
    const std::size_t last = added.rfind('\n');
    if (last != std::string_view::npos) lines_end_ = end_ + last + 1;
    end_ += added.size();
    if (last != std::string_view::npos) return true;
  }
  return false;
}

std::size_t TextReader::unify_line_ends(char* text, std::size_t size) {
  if (!after_carriage_return_ && std::memchr(text, '\r', size) == nullptr) return size;
  std::string_view rest(text, size);
  char* out = text;
  while (!rest.empty()) {
    if (after_carriage_return_ && rest.front() == '\n') rest.remove_prefix(1);
    const std::size_t length = std::min(rest.find('\r'), rest.size());
    std::memmove(out, rest.data(), length);
    out += length;
    rest.remove_prefix(length);
    after_carriage_return_ = !rest.empty();
    if (after_carriage_return_) {
      *out++ = '\n';
      rest.remove_prefix(1);
    }
  }
  return static_cast<std::size_t>(out - text);
}

}  // namespace radarcal::io::csv
