#include "read/input/text.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <filesystem>
#include <new>

namespace radarcal::io {

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  using namespace std::string_view_literals;
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" "sv, "\t"sv, "\xC2\xA0"sv, "\0"sv}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string listed(const std::vector<std::string>& items) {
  constexpr std::size_t kShown = 32;
  std::string result;
  for (std::size_t i = 0; i < std::min(items.size(), kShown); ++i) {
    if (i > 0) result += ", ";
    result += printable(items[i]);
  }
  return items.size() > kShown ? result + ", ..." : result;
}

std::string printable(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  const auto continues_character = [](char c) { return (c & 0xC0) == 0x80; };
  while (length > 0 && length < text.size() && continues_character(text[length])) --length;
  std::string result(text.substr(0, length));
  std::replace_if(
      result.begin(), result.end(),
      [](char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }, '?');
  return length < text.size() ? result + "..." : result;
}

std::string as_utf8(std::string_view text) {
  std::string valid;
  return icu::UnicodeString::fromUTF8(text).toUTF8String(valid);
}

std::string normalised(std::string_view name) {
  UErrorCode error = U_ZERO_ERROR;
  const icu::Normalizer2* const nfc = icu::Normalizer2::getNFCInstance(error);
  if (nfc == nullptr) throw std::bad_alloc();
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  nfc->normalizeUTF8(0, name, sink, nullptr, error);
  return result;
}

bool is_binary(std::string_view text) {
  return std::any_of(text.begin(), text.end(),
                     [](char c) { return static_cast<unsigned char>(c) < 8; });
}

std::string with_numbers(const std::string& path, std::size_t width) {
  std::string key;
  for (std::size_t at = 0; at < path.size();) {
    const std::size_t digits = std::min(path.find_first_not_of("0123456789", at), path.size()) - at;
    if (digits == 0) {
      key += path[at++];
      continue;
    }
    if (width > 0)
      key += std::string(width - std::min(width, digits), '0') + path.substr(at, digits);
    at += digits;
  }
  return key;
}

std::string table_stem(const std::string& path) {
  const std::filesystem::path file(path);
  return (lower_case(file.extension().string()) == ".gz" ? file.stem() : file).stem();
}

std::string shell_quoted(std::string_view text) {
  constexpr std::string_view kPlain = "abcdefghijklmnopqrstuvwxyz0123456789_-+=:,./@%";
  if (!text.empty() && lower_case(text).find_first_not_of(kPlain) == std::string::npos) {
    return std::string(text);
  }
  std::string result = "'";
  for (const char c : text) result += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return result + "'";
}

}  // namespace radarcal::io
