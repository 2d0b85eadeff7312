#include "write/output/escape.hpp"

#include <fmt/core.h>
#include <unicode/utf8.h>

#include <algorithm>

namespace radarcal::io {
namespace {

bool is_control(char32_t code) {
  const bool reorders_text =
      (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || reorders_text;
}

std::string escape_all(std::string_view text, bool keep_lines) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t first = at;
    UChar32 code = 0;  // negative for bytes that are not UTF-8
    U8_NEXT(text, at, text.size(), code);
    const std::string_view bytes = text.substr(first, at - first);
    if (code >= 0 && (!is_control(static_cast<char32_t>(code)) || (keep_lines && code == '\n'))) {
      result += bytes;
      continue;
    }
    for (const char byte : bytes)
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
  }
  return result;
}

}  // namespace

std::string escape(std::string_view text) { return escape_all(text, false); }

std::string escape_lines(std::string_view text) { return escape_all(text, true); }

std::size_t count_characters(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char byte) { return !U8_IS_TRAIL(byte); }));
}

}  // namespace radarcal::io
