#include "write/export/literals.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <cstdint>

namespace radarcal::io {
namespace {

constexpr std::uint32_t kReplacement = 0xFFFD;
constexpr std::string_view kReplacementBytes = "\xEF\xBF\xBD";

struct Character {
  std::uint32_t code = kReplacement;
  std::string_view bytes = kReplacementBytes;
};

/// Takes one character of UTF-8 off `text`, or one byte that is none.
Character take_character(std::string_view& text) {
  const std::string_view start = text;
  text.remove_prefix(1);
  const auto lead = static_cast<unsigned char>(start[0]);
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) return {lead, start.substr(0, 1)};
  if (length == 1 || length > 4 || length > start.size()) return {};
  std::uint32_t code = lead & (0x7FU >> length);
  for (const char byte : start.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = code << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<std::uint32_t, 5> kLowest = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kLowest[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return {};
  text = start.substr(length);
  return {code, start.substr(0, length)};
}

/// Control characters, line separators, the byte order mark and the two that are no characters.
bool is_invisible(std::uint32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || code == 0x2028 || code == 0x2029 ||
         code == 0xFEFF || code == 0xFFFE || code == 0xFFFF;
}

bool is_allowed_in_xml(std::uint32_t code) {
  return code == '\t' || code == '\n' || code == '\r' ||
         (code >= 0x20 && code != 0xFFFE && code != 0xFFFF);
}

}  // namespace

std::string decimal(double value) {
  std::string text = fmt::format("{:.9f}", value);
  while (text.ends_with('0') && !text.ends_with(".0")) text.pop_back();
  return text == "-0.0" ? "0.0" : text;
}

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  while (!text.empty()) {
    const auto [code, bytes] = take_character(text);
    if (code == '"' || code == '\\') literal += '\\';
    literal += is_invisible(code) ? fmt::format("\\u{:04x}", code) : std::string(bytes);
  }
  return literal + '"';
}

std::string xml_attribute(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const auto [code, bytes] = take_character(text);
    if (!is_allowed_in_xml(code)) {
      escaped += kReplacementBytes;
    } else if (code == '&' || code == '<' || code == '>' || code == '"' || is_invisible(code)) {
      escaped += fmt::format("&#{};", code);
    } else {
      escaped += bytes;
    }
  }
  return escaped;
}

std::string xml_comment(std::string_view text) {
  std::string comment = "<!-- ";
  while (!text.empty()) {
    const auto [code, bytes] = take_character(text);
    if (code == '-' && comment.back() == '-') comment += ' ';
    comment += is_invisible(code) ? kReplacementBytes : bytes;
  }
  return comment + " -->";
}

}  // namespace radarcal::io
