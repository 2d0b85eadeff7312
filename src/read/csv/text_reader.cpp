#include "read/csv/text_reader.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unicode/ucnv.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <system_error>
#include <utility>

#include "radarcal/types.hpp"

namespace radarcal::io::csv {
namespace {

// Small enough to stay in the processor's cache between the read and the parser.
constexpr std::size_t kBlock = std::size_t{1} << 17;
/// A byte that is not of its encoding comes out as four characters, such as \xB0.
constexpr std::size_t kDecodedBlock = 4 * kBlock + 64;

bool is_ascii(std::string_view text) {
  unsigned char bits = 0;
  for (const char c : text) bits |= static_cast<unsigned char>(c);
  return bits < 0x80;
}

}  // namespace

/// zlib unpacks what is gzipped, and ICU decodes UTF-8 or what a byte-order mark announces.
class TextReader::Decoder {
 public:
  Decoder(const std::string& path, std::function<void(std::uint64_t)> on_read, bool live)
      : path_(path),
        on_read_(std::move(on_read)),
        live_(live),
        descriptor_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)),
        file_(gzdopen(descriptor_, "rb"), gzclose) {
    if (!file_) fail();
    // zlib waits until its buffer is full, so a live pipe gets the smallest.
    gzbuffer(file_.get(), live ? 2 : kBlock / 2);
  }

  /// Up to kDecodedBlock bytes; none only at the end.
  std::size_t read(char* out) {
    char* end = out;
    for (bool is_last = false; end == out && !is_last;) {
      const std::size_t count = unpack(out);
      is_last = count == 0;
      UErrorCode error = U_ZERO_ERROR;
      std::int32_t mark = 0;
      if (from_.isNull()) {
        const char* name =
            ucnv_detectUnicodeSignature(out, static_cast<std::int32_t>(count), &mark, &error);
        has_mark_of_other_encoding_ = name != nullptr && std::string_view(name) != "UTF-8";
        from_.adoptInstead(ucnv_open(name != nullptr ? name : "UTF-8", &error));
        to_.adoptInstead(ucnv_open("UTF-8", &error));
        ucnv_setToUCallBack(from_.getAlias(), UCNV_TO_U_CALLBACK_ESCAPE, UCNV_ESCAPE_C, nullptr,
                            nullptr, &error);
      }
      // ASCII is UTF-8 already, unless the last block ended within a character.
      if (!has_mark_of_other_encoding_ && ucnv_toUCountPending(from_.getAlias(), &error) == 0 &&
          is_ascii({out, count})) {
        return count;
      }
      bytes_.assign(out, count);
      const char* next = bytes_.data() + mark;
      ucnv_convertEx(to_.getAlias(), from_.getAlias(), &end, out + kDecodedBlock, &next,
                     bytes_.data() + count, pivot_.begin(), &pivot_from_, &pivot_to_, pivot_.end(),
                     0, is_last ? 1 : 0, &error);
      if (U_FAILURE(error) != 0)
        throw InputError(path_ + ": its text cannot be decoded; save it as UTF-8");
    }
    return static_cast<std::size_t>(end - out);
  }

  bool is_cut_short() const { return status_ == Z_BUF_ERROR; }

 private:
  std::size_t unpack(char* out) {
    int wanted = kBlock;
    if (pollfd pipe{descriptor_, POLLIN, 0};
        live_ && ::poll(&pipe, 1, -1) > 0 && ::ioctl(descriptor_, FIONREAD, &wanted) == 0) {
      constexpr int kBypassesBuffer = 6;
      wanted = std::clamp<int>(wanted, kBypassesBuffer, kBlock);
    }
    const int count = gzread(file_.get(), out, static_cast<unsigned>(wanted));
    gzerror(file_.get(), &status_);
    if (status_ == Z_ERRNO) fail();
    if (count < 0) throw InputError(path_ + ": the gzip data are corrupt; copy the file again");
    const z_off_t offset = std::max(gzoffset(file_.get()), offset_);
    on_read_(static_cast<std::uint64_t>(offset - std::exchange(offset_, offset)));
    return static_cast<std::size_t>(count);
  }

  [[noreturn]] void fail() const {
    throw InputError(
        fmt::format("{}: cannot be read: {}", path_, std::generic_category().message(errno)));
  }

  std::string path_;
  std::function<void(std::uint64_t)> on_read_;
  bool live_;
  std::string bytes_;  ///< before decoding
  bool has_mark_of_other_encoding_ = false;
  int descriptor_;
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file_;
  int status_ = Z_OK;
  z_off_t offset_ = 0;
  icu::LocalUConverterPointer from_;
  icu::LocalUConverterPointer to_;
  std::array<UChar, 1024> pivot_{};
  UChar* pivot_from_ = pivot_.data();
  UChar* pivot_to_ = pivot_.data();
};

TextReader::TextReader(std::vector<std::string> paths, std::function<void(std::uint64_t)> on_read,
                       bool live)
    : paths_(std::move(paths)),
      on_read_(std::move(on_read)),
      decoder_(std::make_unique<Decoder>(paths_.front(), on_read_, live)),
      buffer_(kPadding) {}

TextReader::~TextReader() = default;

bool TextReader::is_cut_short() const { return decoder_->is_cut_short() && ended_; }

std::size_t TextReader::file_of(std::uint64_t line) const {
  const auto later = std::lower_bound(lines_before_.begin() + 1, lines_before_.end(), line);
  return static_cast<std::size_t>(later - lines_before_.begin()) - 1;
}

std::string TextReader::place_of(std::uint64_t line) const {
  if (paths_.size() == 1) return {};
  return fmt::format("{}: line {}", paths_[file_of(line)], line_in_file(line));
}

std::size_t TextReader::read(char* out) {
  std::size_t count = 0;
  while ((count = decoder_->read(out)) == 0 && lines_before_.size() < paths_.size()) {
    decoder_ = std::make_unique<Decoder>(paths_[lines_before_.size()], on_read_, false);
    const bool is_open = end_ > lines_end_;
    lines_before_.push_back(lines_ + (is_open ? 1 : 0));
    if (!is_open) continue;
    *out = '\n';
    return 1;
  }
  return count;
}

bool TextReader::extend() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  lines_end_ -= begin_;
  end_ -= begin_;
  begin_ = 0;
  while (!ended_) {
    buffer_.resize(std::max(buffer_.size(), end_ + kDecodedBlock + kPadding));
    char* const fresh = buffer_.data() + end_;
    const std::size_t count = read(fresh);
    if (count == 0) {
      ended_ = true;
      if (end_ == lines_end_) return false;
      *fresh = '\n';
      lines_end_ = ++end_;
      last_line_is_open_ = true;
      return true;
    }
    const std::string_view added(fresh, unify_line_ends(fresh, count));
    if (paths_.size() > 1)
      lines_ += static_cast<std::uint64_t>(std::count(added.begin(), added.end(), '\n'));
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
