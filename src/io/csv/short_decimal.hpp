// Reads numbers such as -21.73 eight bytes at a time. Most of a recording's text is these, and a
// loop over their digits would spend its time on mispredicted branches.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace radarcal::io::csv {

/// Up to eight digits, with the first in the lowest byte.
class DigitWord {
 public:
  explicit DigitWord(const char* text) {
    std::memcpy(&bytes_, text, sizeof bytes_);
    bytes_ ^= kEachByte * '0';
  }

  /// The digits before the first other character.
  int count() const {
    const std::uint64_t above_nine =
        ((bytes_ + kEachByte * (0x7F - 9)) | bytes_) & kEachByte * 0x80;
    return std::countr_zero(above_nine) / 8;
  }

  /// The value of the first `count` digits, from one to eight.
  std::uint64_t value(int count) const {
    std::uint64_t lanes = bytes_ << (64 - 8 * count);
    lanes = (lanes * 10 + (lanes >> 8)) & 0x00FF00FF00FF00FF;
    lanes = (lanes * 100 + (lanes >> 16)) & 0x0000FFFF0000FFFF;
    return (lanes * 10000 + (lanes >> 32)) & 0xFFFFFFFF;
  }

 private:
  static constexpr std::uint64_t kEachByte = 0x0101010101010101;
  std::uint64_t bytes_ = 0;
};

/// Reads an optional minus, up to 7 digits, and optionally the mark with up to 8 more. Returns the
/// place after them, or null. The value is rounded correctly, being a quotient of two exact
/// doubles. Needs 18 readable bytes.
inline const char* parse_short_decimal(const char* text, char decimal_mark, double& value) {
  if constexpr (std::endian::native != std::endian::little) return nullptr;
  static constexpr std::array<std::int64_t, 9> kPowers = {
      1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  const bool negative = *text == '-';
  text += static_cast<int>(negative);
  const DigitWord whole(text);
  const int whole_digits = whole.count();
  if (whole_digits == 0 || whole_digits == 8) return nullptr;
  text += whole_digits;
  auto digits = static_cast<std::int64_t>(whole.value(whole_digits));
  std::int64_t scale = 1;
  if (*text == decimal_mark) {
    const DigitWord fraction(++text);
    const int places = fraction.count();
    if (places == 0) return nullptr;
    text += places;
    scale = kPowers[static_cast<std::size_t>(places)];
    digits = digits * scale + static_cast<std::int64_t>(fraction.value(places));
  }
  const double magnitude = static_cast<double>(digits) / static_cast<double>(scale);
  value = std::bit_cast<double>(std::bit_cast<std::uint64_t>(magnitude) |
                                static_cast<std::uint64_t>(negative) << 63);
  return text;
}

}  // namespace radarcal::io::csv
