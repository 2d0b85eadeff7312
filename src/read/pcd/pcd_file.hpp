// One file in the Point Cloud Library's format. Every error message opens with `where`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace radarcal::io {

inline constexpr std::size_t kMaxPcdHeaderBytes = 64 << 10;
inline constexpr std::size_t kMaxPcdBytes = 256 << 20;  ///< of a file, packed or unpacked

enum class PcdEncoding { ascii, binary, binary_compressed };

struct PcdField {
  std::string name;
  char type = 'F';  ///< F, I or U
  std::size_t size = 4;
  std::size_t count = 1;
};

struct PcdHeader {
  std::vector<PcdField> fields;
  std::uint64_t points = 0;
  PcdEncoding encoding = PcdEncoding::ascii;
  bool has_viewpoint = false;  ///< other than the origin
  std::size_t bytes = 0;
  std::size_t lines = 0;

  std::vector<std::string> field_names() const;
};

struct PcdColumns {
  std::vector<std::vector<double>> values;  ///< by column, then by point
  bool cut_short = false;
};

bool starts_like_pcd(std::string_view content);

/// Empty if the content ends within the header.
std::optional<PcdHeader> parse_pcd_header(std::string_view content, const std::string& where);

/// The first element of each of the `wanted` fields, for the points that are there.
PcdColumns decode_pcd(const PcdHeader& header, std::string_view content,
                      const std::vector<std::size_t>& wanted, const std::string& where);

}  // namespace radarcal::io
