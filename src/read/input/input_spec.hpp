// The syntax of an INPUT, and what its radars are called.
#pragma once

#include <string>

#include "read/input/column_table.hpp"

namespace radarcal::io {

struct InputSpec {
  std::string name;  ///< empty unless given
  std::string path;
  std::string topic;                   ///< empty unless given
  const ColumnTable* table = nullptr;  ///< set where `path` is the label of one
};

/// `[NAME=]PATH[:/topic]`. A path that exists is taken as it is, even with '=' or ':' in it.
InputSpec parse_input(const std::string& text, const ColumnTables& tables = {});

/// The given name, else `own_name` (a sensor column, topic or folder), else the file's stem.
std::string radar_name(const InputSpec& input, const std::string& own_name);

}  // namespace radarcal::io
