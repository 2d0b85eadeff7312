#include "support/text.hpp"

#include <array>
#include <charconv>

namespace radarcal {

std::string decimal(double value, int digits) {
  std::array<char, 400> buffer{};
  char* end =
      std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::fixed, digits).ptr;
  return {buffer.data(), end};
}

std::string listed(const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0) text += i + 1 == names.size() ? " and " : ", ";
    text += names[i];
  }
  return text;
}

}  // namespace radarcal
