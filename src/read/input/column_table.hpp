// Tables that are already in memory. They get the names, units and checks of a CSV file.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "radarcal/io/read.hpp"

namespace radarcal::io {

/// Nanoseconds since 1970, or of a duration. The smallest integer, NumPy's NaT, is no value.
struct TimeCells {
  std::span<const std::int64_t> nanoseconds;
};

/// Strings, each row as an index into `labels`. Any other index is an empty cell.
struct TextCells {
  std::span<const std::int64_t> indices;
  std::vector<std::string> labels;
};

/// The cells are not copied, and must outlive the reading. NaN is no value.
struct NamedColumn {
  std::string name;  ///< as in a CSV header, so it may state a unit
  std::variant<std::span<const double>, std::span<const std::int64_t>, TimeCells, TextCells> cells;
};

using ColumnTable = std::vector<NamedColumn>;

/// By label. Wherever an input is `LABEL` or `NAME=LABEL`, the table stands in for a file. The
/// label opens its messages, and names its radar if nothing else does.
using ColumnTables = std::map<std::string, ColumnTable>;

// The functions of radarcal/io/read.hpp, for inputs of which some are tables.
Recording read_recording(const std::vector<DriveInputs>& drives, const ReadOptions& options,
                         const ColumnTables& tables);
std::vector<Mount> read_mounts(const std::string& path, const ColumnTables& tables);
void replay(const std::vector<std::string>& inputs, const ReadOptions& options,
            const ColumnTables& tables,
            const std::function<void(const std::string& radar, const Scan&)>& on_scan,
            const std::function<void(const std::string& radar, const EgoVelocity&)>& on_velocity,
            const std::function<void(const Finding&)>& on_finding = {});
/// `suggested` gets the options of the command that the text ends with.
std::string inspect(const std::vector<std::string>& inputs, const ReadOptions& options,
                    const ColumnTables& tables, ReadOptions* suggested = nullptr);

}  // namespace radarcal::io
