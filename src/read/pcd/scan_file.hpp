// Files of one scan: PCD, and headerless .bin and JSON, each of which is made to look like PCD.
#pragma once

#include <optional>
#include <string>

#include "radarcal/io/read.hpp"
#include "read/input/detection_fields.hpp"
#include "read/pcd/pcd_file.hpp"

namespace radarcal::io {

inline constexpr std::size_t kMaxJsonScanBytes = 32 << 20;

struct ScanFile {
  std::optional<PcdHeader>
      header;  ///< empty if the file is cut short; without fields for no points
  std::string content;
};

bool is_scan_extension(const std::string& extension);

/// By the extension of `path`. Throws NothingToRead for a .bin file without `options.fields`.
ScanFile load_scan_file(const std::string& path, const InputOptions& options);

/// Points of little-endian float32 values. `fields` names them, or a data set that has its own.
ScanFile scan_from_bin(std::string content, const std::string& fields, const std::string& where);

/// A list of objects with numbers in them, by itself or as a member of the outermost object.
ScanFile scan_from_json(const std::string& content, const std::string& where);

/// Fills all of `scan` but its time. False if the file was cut short.
bool decode_scan(const PcdHeader& header, std::string_view content, DetectionFields& fields,
                 const std::string& where, Scan& scan);

}  // namespace radarcal::io
