// Decimals of up to eight characters, which most cells are, parsed as one 64-bit word.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "read/input/text.hpp"

namespace radarcal::io::csv {

/// Reads a cell such as -12.345 that is followed by `end`, and returns the place after that; null
/// for any other cell. Nine bytes of `text` must be readable. The digits and the power of ten are
/// exact doubles, so their quotient is rounded as std::from_chars would round it. That branches on
/// the sign and on each digit, and the processor cannot predict either.
inline const char* read_short_decimal(const char* text, char mark, char end, double& value) {
  if (std::endian::native != std::endian::little) return nullptr;
  constexpr std::uint64_t kEach = 0x0101010101010101;
  const auto word_at = [](const char* at) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, sizeof word);
    return word;
  };
  // The lowest bit that is set is the top one of the first byte that equals `byte`.
  const auto find = [](std::uint64_t word, int byte) {
    word ^= kEach * static_cast<unsigned char>(byte);
    return (word - kEach) & ~word & kEach << 7;
  };
  const std::uint64_t ends = find(word_at(text + 1), end);
  if (ends == 0) return nullptr;
  const int last = std::countr_zero(ends) >> 3;

  // A digit's value in each byte, the last in the highest. The sign becomes a leading zero.
  const std::uint64_t is_negative = *text == '-' ? 1 : 0;
  std::uint64_t digits = (word_at(text) ^ kEach * '0' ^ is_negative * ('-' ^ '0'))
                         << (56 - 8 * last);
  int decimals = 0;
  if (const std::uint64_t marks = find(digits, mark ^ '0')) {
    const std::uint64_t up_to_mark = marks ^ (marks - 1);
    digits = (digits & ~up_to_mark) | (digits << 8 & up_to_mark);
    decimals = 7 - (std::countr_zero(marks) >> 3);
  }
  const std::uint64_t over_nine = (digits | (digits + kEach * (0x80 - 10))) & kEach << 7;
  if (over_nine != 0 || !is_digit(text[last])) return nullptr;

  // Each step joins neighbours: into numbers of two digits, of four, and of eight.
  digits = (digits * (10 << 8 | 1)) >> 8 & 0x00FF00FF00FF00FF;
  digits = (digits * (100 << 16 | 1)) >> 16 & 0x0000FFFF0000FFFF;
  digits = (digits * (std::uint64_t{10000} << 32 | 1)) >> 32;
  static constexpr std::array kDivisors = {1e0, -1e0, 1e1, -1e1, 1e2, -1e2, 1e3, -1e3,
                                           1e4, -1e4, 1e5, -1e5, 1e6, -1e6, 1e7, -1e7};
  value =
      static_cast<int>(digits) / kDivisors[2 * static_cast<std::size_t>(decimals) + is_negative];
  return text + last + 2;
}

}  // namespace radarcal::io::csv
