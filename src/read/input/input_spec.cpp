#include "read/input/input_spec.hpp"

#include <filesystem>
#include <optional>

#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;

bool is_present(const std::string& path) {
  std::error_code ignored;
  return path == "-" || fs::exists(path, ignored);
}

std::optional<InputSpec> existing_path(const std::string& text) {
  if (is_present(text)) return InputSpec{.path = text};
  for (std::size_t colon = text.rfind(':'); colon != std::string::npos && colon > 0;
       colon = text.rfind(':', colon - 1)) {
    if (is_present(text.substr(0, colon))) {
      return InputSpec{.path = text.substr(0, colon), .topic = text.substr(colon + 1)};
    }
  }
  return std::nullopt;
}

InputSpec missing_path(const std::string& text) {
  const std::size_t colon = text.find(":/");
  if (colon == std::string::npos) return {.path = text};
  return {.path = text.substr(0, colon), .topic = text.substr(colon + 1)};
}

}  // namespace

InputSpec parse_input(const std::string& text, const ColumnTables& tables) {
  if (tables.contains(text)) return {.path = text, .table = &tables.at(text)};
  for (const auto& [label, table] : tables) {
    if (!text.ends_with('=' + label)) continue;
    return {.name = text.substr(0, text.size() - label.size() - 1), .path = label, .table = &table};
  }
  if (const std::optional<InputSpec> input = existing_path(text)) return *input;
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0) return missing_path(text);
  const std::string rest = text.substr(equals + 1);
  InputSpec input = existing_path(rest).value_or(missing_path(rest));
  input.name = normalised(text.substr(0, equals));
  return input;
}

std::string radar_name(const InputSpec& input, const std::string& own_name) {
  if (!input.name.empty()) return normalised(input.name);
  if (!own_name.empty()) return normalised(own_name);
  if (input.path == "-") return "stdin";
  fs::path file = fs::path(input.path).lexically_normal();
  if (std::error_code ignored; fs::is_directory(file, ignored))
    file = fs::absolute(file, ignored).lexically_normal();
  if (!file.has_filename()) file = file.parent_path();
  return normalised(as_utf8(table_stem(file)));
}

}  // namespace radarcal::io
