#pragma once

#include <string>
#include <string_view>

namespace radarcal::io {

/// `text` with control characters and invalid UTF-8 spelt as \xNN, so that it cannot steer a
/// terminal.
std::string escape(std::string_view text);

/// The same, but it keeps line breaks.
std::string escape_lines(std::string_view text);

/// The code points of UTF-8 text.
std::size_t count_characters(std::string_view text);

}  // namespace radarcal::io
