#include "write/output/escape.hpp"

#include <fmt/core.h>
#include <utf8.h>

namespace radarcal::io {
namespace {

bool is_control(char32_t code) {
  const bool reorders_text =
      (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || reorders_text;
}

std::string escape_all(std::string_view text, bool keep_lines) {
  std::string result;
  const auto spell = [&](const char* first, const char* end) {
    for (; first != end; ++first) {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(*first));
    }
  };
  const char* const end = text.data() + text.size();
  for (const char* at = text.data(); at != end;) {
    for (const char* const invalid = utf8::find_invalid(at, end); at != invalid;) {
      const char* const first = at;
      const char32_t code = utf8::unchecked::next(at);
      if (is_control(code) && !(keep_lines && code == '\n')) {
        spell(first, at);
      } else {
        result.append(first, at);
      }
    }
    if (at == end) break;
    spell(at, at + 1);
    ++at;
  }
  return result;
}

}  // namespace

std::string escape(std::string_view text) { return escape_all(text, false); }

std::string escape_lines(std::string_view text) { return escape_all(text, true); }

}  // namespace radarcal::io
