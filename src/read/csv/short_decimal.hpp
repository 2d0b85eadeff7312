// Reads numbers such as -21.73 eight bytes at a time. Most of a recording's text is these, and a
// loop over their digits would spend its time on mispredicted branches.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace radarcal::io::csv {

/// The number in the lowest `count` bytes, which hold the values of one to eight digits.
inline std::int64_t value_of_digits(std::uint64_t bytes, unsigned count) {
  std::uint64_t lanes = bytes << (64 - 8 * count);
  lanes = ((lanes * (1 + (10 << 8))) >> 8) & 0x00FF00FF00FF00FF;
  lanes = ((lanes * (1 + (100 << 16))) >> 16) & 0x0000FFFF0000FFFF;
  return static_cast<std::int64_t>((lanes * (1 + (std::uint64_t{10000} << 32))) >> 32);
}

/// Reads an optional minus and a number of up to eight characters. Returns the place after them,
/// or null; the caller checks that the cell ends there. The value is rounded correctly, being a
/// quotient of two exact doubles. Needs nine readable bytes.
inline const char* parse_short_decimal(const char* text, char decimal_mark, double& value) {
  if constexpr (std::endian::native != std::endian::little) return nullptr;
  constexpr std::uint64_t kEachByte = 0x0101010101010101;
  static constexpr std::array<double, 16> kDivisors = {
      1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, -1, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7};
  const unsigned minus = *text == '-' ? 1 : 0;
  text += minus;
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, text, sizeof bytes);
  bytes ^= kEachByte * '0';
  // The top bit of each byte that is no digit.
  const std::uint64_t others = ((bytes + kEachByte * (0x7F - 9)) | bytes) & kEachByte * 0x80;
  const unsigned whole = static_cast<unsigned>(std::countr_zero(others)) / 8;
  if (whole == 0 || whole == 8) return nullptr;
  if (text[whole] != decimal_mark) {
    value = static_cast<double>(value_of_digits(bytes, whole)) * kDivisors[8 * minus];
    return text + whole;
  }
  const unsigned length = static_cast<unsigned>(std::countr_zero(others & (others - 1))) / 8;
  const std::uint64_t before_mark = (others ^ (others - 1)) >> 8;
  const std::uint64_t digits = (bytes & before_mark) | ((bytes >> 8) & ~before_mark);
  value = static_cast<double>(value_of_digits(digits, length - 1)) /
          kDivisors[8 * minus + length - 1 - whole];
  return text + length;
}

}  // namespace radarcal::io::csv
