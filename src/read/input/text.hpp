// Small helpers for names and messages.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace radarcal::io {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// Without the spaces, tabs, no-break spaces and NULs around it.
std::string_view trimmed(std::string_view text);

/// The first few, with commas between them.
std::string listed(const std::vector<std::string>& items);

/// Text from a file, shortened and without control characters, so that it is safe to print.
std::string printable(std::string_view text);

/// With U+FFFD for each byte that is not UTF-8.
std::string as_utf8(std::string_view text);

/// In Unicode's composed form (NFC), in which names are compared. macOS decomposes those of files.
std::string normalised(std::string_view name);

/// Whether it has control characters that no text has.
bool is_binary(std::string_view text);

/// Frames are compared without a leading slash, as in tf2.
inline std::string plain_frame_name(const std::string& frame) {
  return frame.starts_with('/') ? frame.substr(1) : frame;
}

/// With each number padded to `width`, so that names sort by value; at zero, without the numbers.
std::string with_numbers(const std::string& path, std::size_t width = 20);

/// The file's name without its extension, and without a ".gz" after that.
std::string table_stem(const std::string& path);

/// As one word of a POSIX shell command.
std::string shell_quoted(std::string_view text);

}  // namespace radarcal::io
