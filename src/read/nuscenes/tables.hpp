// One table of the devkit's schema: a JSON list of objects, which may take gigabytes.
#pragma once

#include <filesystem>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "read/input/transform_tree.hpp"

namespace radarcal::io::nuscenes {

/// Each function throws InputError, with the file and the record's number, if the value is not
/// there.
class Record {
 public:
  Record(const nlohmann::json& values, const std::string& where, std::size_t number)
      : values_(values), where_(where), number_(number) {}

  const std::string& text(const char* key) const;
  /// s, from "timestamp" in microseconds.
  double time() const;
  /// From "translation" and "rotation", a quaternion with w first.
  Transform transform() const;

  [[noreturn]] void refuse(const char* key, const char* wanted) const;

 private:
  std::vector<double> numbers(const char* key, std::size_t count) const;

  const nlohmann::json& values_;
  const std::string& where_;
  std::size_t number_;
};

/// Holds one record at a time. Throws InputError.
void read_table(const std::filesystem::path& file, const std::function<void(const Record&)>& take);

}  // namespace radarcal::io::nuscenes
