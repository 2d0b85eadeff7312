#include "read/pcd/pcd_file.hpp"

#include <fmt/core.h>
#ifdef RADARCAL_HAS_LZF
#include <lzf.h>
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <limits>
#include <map>

#include "radarcal/types.hpp"
#include "read/input/limits.hpp"
#include "read/input/primitive.hpp"
#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

constexpr std::size_t kMaxFields = 1024;
constexpr std::size_t kMaxElements = 65536;  // in one field

constexpr std::array<std::string_view, 10> kKeywords = {
    "VERSION", "FIELDS", "SIZE", "TYPE", "COUNT", "WIDTH", "HEIGHT", "VIEWPOINT", "POINTS", "DATA"};

using Words = std::vector<std::string_view>;
using HeaderLines = std::map<std::string_view, Words>;

[[noreturn]] void corrupt(const std::string& where, const std::string& fault) {
  throw InputError(
      fmt::format("{}: {}; the PCD file is corrupt, so remove it or write it again", where, fault));
}

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }

/// Takes the next line, with its line break if it has one, off `text`.
std::string_view take_line(std::string_view& text) {
  const std::size_t end = text.find('\n');
  const std::string_view line = text.substr(0, end == std::string_view::npos ? end : end + 1);
  text.remove_prefix(line.size());
  return line;
}

void split_words(std::string_view line, std::size_t most, Words& words) {
  words.clear();
  for (std::size_t at = 0; at < line.size() && words.size() < most; ++at) {
    const std::size_t begin = at;
    while (at < line.size() && !is_blank(line[at])) ++at;
    if (at > begin) words.push_back(line.substr(begin, at - begin));
  }
}

std::string_view without_bom(std::string_view text) {
  return text.substr(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
}

std::optional<double> to_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = std::numeric_limits<double>::quiet_NaN();  // which it stays if out of range
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc::invalid_argument || end != word.data() + word.size()) return std::nullopt;
  return value;
}

std::uint64_t to_count(std::string_view word, std::string_view keyword, const std::string& where) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) {
    corrupt(where, fmt::format("'{}' in its {} line is not a count", printable(word), keyword));
  }
  return value;
}

const Words& words_of(const HeaderLines& lines, std::string_view keyword, std::size_t expected,
                      const std::string& where) {
  const auto line = lines.find(keyword);
  if (line == lines.end()) corrupt(where, fmt::format("its header has no {} line", keyword));
  if (line->second.size() != expected) {
    corrupt(where, fmt::format("its {} line has {} values instead of {}", keyword,
                               line->second.size(), expected));
  }
  return line->second;
}

bool is_valid(const PcdField& field) {
  const bool is_integer = field.type == 'I' || field.type == 'U';
  return (is_integer || (field.type == 'F' && field.size >= 4)) && field.size <= 8 &&
         std::has_single_bit(field.size) && field.count >= 1 && field.count <= kMaxElements;
}

std::vector<PcdField> fields_of(const HeaderLines& lines, const std::string& where) {
  const auto names = lines.find("FIELDS");
  if (names == lines.end() || names->second.empty()) corrupt(where, "its header names no FIELDS");
  const std::size_t count = names->second.size();
  if (count > kMaxFields) corrupt(where, fmt::format("it has over {} fields", kMaxFields));
  const Words& sizes = words_of(lines, "SIZE", count, where);
  const Words& types = words_of(lines, "TYPE", count, where);
  const Words counts =
      lines.contains("COUNT") ? words_of(lines, "COUNT", count, where) : Words(count, "1");
  std::vector<PcdField> fields;
  for (std::size_t i = 0; i < count; ++i) {
    fields.push_back({std::string(names->second[i]), types[i].size() == 1 ? types[i][0] : '?',
                      to_count(sizes[i], "SIZE", where), to_count(counts[i], "COUNT", where)});
    if (!is_valid(fields.back())) {
      corrupt(where,
              fmt::format("field '{}' cannot have TYPE {}, SIZE {} and COUNT {}",
                          printable(fields.back().name), printable(types[i]), sizes[i], counts[i]));
    }
  }
  return fields;
}

std::uint64_t points_of(const HeaderLines& lines, const std::string& where) {
  const auto count = [&](std::string_view keyword) {
    return to_count(words_of(lines, keyword, 1, where)[0], keyword, where);
  };
  if (!lines.contains("WIDTH")) return count("POINTS");
  const std::uint64_t grid = count("WIDTH") * (lines.contains("HEIGHT") ? count("HEIGHT") : 1);
  if (lines.contains("POINTS") && count("POINTS") != grid) {
    corrupt(where, "its POINTS are not WIDTH times HEIGHT");
  }
  return grid;
}

PcdEncoding encoding_of(const HeaderLines& lines, const std::string& where) {
  const std::string name = lower_case(words_of(lines, "DATA", 1, where)[0]);
  if (name == "ascii") return PcdEncoding::ascii;
  if (name == "binary") return PcdEncoding::binary;
  if (name == "binary_compressed") return PcdEncoding::binary_compressed;
  corrupt(where,
          fmt::format("DATA '{}' is not ascii, binary or binary_compressed", printable(name)));
}

bool has_viewpoint(const HeaderLines& lines) {
  const auto line = lines.find("VIEWPOINT");
  if (line == lines.end()) return false;
  constexpr std::size_t kScalarPart = 3;  // of tx ty tz qw qx qy qz
  for (std::size_t i = 0; i < line->second.size(); ++i) {
    if (i != kScalarPart && to_number(line->second[i]).value_or(0) != 0) return true;
  }
  return false;
}

PcdColumns decode_ascii(const PcdHeader& header, std::string_view data,
                        const std::vector<std::size_t>& wanted, const std::string& where) {
  std::vector<std::size_t> first_word{0};
  for (const PcdField& field : header.fields) first_word.push_back(first_word.back() + field.count);
  const std::size_t width = first_word.back();

  PcdColumns columns{.values = std::vector<std::vector<double>>(wanted.size())};
  std::uint64_t points = 0;
  Words words;
  for (std::size_t number = header.lines + 1; !data.empty(); ++number) {
    const std::string_view line = take_line(data);
    split_words(line, width + 1, words);
    if (words.empty()) continue;
    const bool ends_the_cloud = points + 1 >= header.points && words.size() >= width;
    if (!line.ends_with('\n') && !ends_the_cloud) break;
    const auto fail = [&](const std::string& fault) {
      corrupt(fmt::format("{}, line {}", where, number), fault);
    };
    if (points == header.points) fail(fmt::format("there are more than its {} POINTS", points));
    if (words.size() != width) fail(fmt::format("a point should have {} values", width));
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      const std::string_view word = words[first_word[wanted[i]]];
      const std::optional<double> value = to_number(word);
      if (!value) fail(fmt::format("'{}' is not a number", printable(word)));
      columns.values[i].push_back(*value);
    }
    ++points;
  }
  columns.cut_short = points < header.points;
  return columns;
}

std::vector<double> gather(std::string_view data, std::size_t start, std::size_t stride,
                           std::size_t points, const PcdField& field) {
  const std::string kind = field.type == 'F' ? "float" : field.type == 'I' ? "int" : "uint";
  const Primitive type =
      primitive_named(kind + std::to_string(8 * field.size)).value_or(Primitive::string);
  const auto* const bytes = reinterpret_cast<const std::uint8_t*>(data.data());
  std::vector<double> values(points);
  for (std::size_t i = 0; i < points; ++i)
    values[i] = load_number(type, bytes + start + i * stride, false);
  return values;
}

/// Where each field starts within a point, and then the size of a point.
std::vector<std::size_t> offsets_of(const PcdHeader& header) {
  std::vector<std::size_t> offsets{0};
  for (const PcdField& field : header.fields) {
    offsets.push_back(offsets.back() + field.size * field.count);
  }
  return offsets;
}

/// Bytes after the last point are no fault: PCL pads its files to whole pages.
PcdColumns decode_binary(const PcdHeader& header, std::string_view data,
                         const std::vector<std::size_t>& wanted) {
  const std::vector<std::size_t> offsets = offsets_of(header);
  const std::size_t points = std::min<std::size_t>(header.points, data.size() / offsets.back());
  PcdColumns columns{.cut_short = points < header.points};
  for (const std::size_t i : wanted) {
    columns.values.push_back(gather(data, offsets[i], offsets.back(), points, header.fields[i]));
  }
  return columns;
}

#ifdef RADARCAL_HAS_LZF
std::string unpack(std::string_view packed, std::size_t size, const std::string& where) {
  constexpr std::size_t kBestRatio = 88;  // three bytes of LZF repeat at most 264
  if (size > packed.size() * kBestRatio) corrupt(where, "its compressed data are too short");
  std::string data(size, '\0');
  if (lzf_decompress(packed.data(), static_cast<unsigned>(packed.size()), data.data(),
                     static_cast<unsigned>(size)) != size) {
    corrupt(where, "its compressed data do not unpack");
  }
  return data;
}
#else
std::string unpack(std::string_view /*packed*/, std::size_t /*size*/, const std::string& where) {
  throw InputError(where +
                   ": this build of radarcal cannot read binary_compressed PCD files; install "
                   "liblzf-dev and build it again");
}
#endif

/// Two 32-bit sizes, packed and unpacked, then LZF. Unpacked, the data run field by field.
PcdColumns decode_compressed(const PcdHeader& header, std::string_view data,
                             const std::vector<std::size_t>& wanted, const std::string& where) {
  PcdColumns columns{.values = std::vector<std::vector<double>>(wanted.size())};
  if (header.points == 0) return columns;
  if (data.size() < 8 || little_endian_at<std::uint32_t>(data, 0) > data.size() - 8) {
    columns.cut_short = true;
    return columns;
  }
  const std::vector<std::size_t> offsets = offsets_of(header);
  const std::size_t size = little_endian_at<std::uint32_t>(data, 4);
  if (size != header.points * offsets.back()) {
    corrupt(where, "the size of its compressed data does not match its header");
  }
  if (size > kMaxPcdBytes) {
    throw InputError(fmt::format("{}: it unpacks to more than the limit of {} MiB a scan", where,
                                 kMaxPcdBytes >> 20));
  }
  const std::string unpacked =
      unpack(data.substr(8, little_endian_at<std::uint32_t>(data, 0)), size, where);
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const PcdField& field = header.fields[wanted[i]];
    columns.values[i] = gather(unpacked, offsets[wanted[i]] * header.points,
                               field.size * field.count, header.points, field);
  }
  return columns;
}

}  // namespace

std::vector<std::string> PcdHeader::field_names() const {
  std::vector<std::string> names;
  names.reserve(fields.size());
  for (const PcdField& field : fields) names.push_back(field.name);
  return names;
}

bool starts_like_pcd(std::string_view content) {
  Words words;
  for (std::string_view rest = without_bom(content); !rest.empty();) {
    split_words(take_line(rest), 2, words);
    if (words.empty() || words[0].starts_with('#')) continue;
    return (words[0] == "VERSION" || words[0] == "FIELDS") &&
           rest.find("\nTYPE ") != std::string_view::npos;
  }
  return false;
}

std::optional<PcdHeader> parse_pcd_header(std::string_view content, const std::string& where) {
  const std::string_view start = content.substr(0, kMaxPcdHeaderBytes);
  std::string_view rest = without_bom(start);
  HeaderLines lines;
  std::size_t number = 0;
  for (Words words; !lines.contains("DATA");) {
    const std::string_view line = take_line(rest);
    ++number;
    split_words(line, kMaxFields + 2, words);
    const bool is_whole = line.ends_with('\n');
    if (!words.empty() && !words[0].starts_with('#')) {
      if (std::none_of(kKeywords.begin(), kKeywords.end(), [&](std::string_view keyword) {
            return is_whole ? keyword == words[0] : keyword.starts_with(words[0]);
          })) {
        corrupt(fmt::format("{}, line {}", where, number), "this is not a line of a PCD header");
      }
      lines[words[0]] = Words(words.begin() + 1, words.end());
    }
    if (is_whole) continue;
    if (start.size() < kMaxPcdHeaderBytes) return std::nullopt;
    corrupt(where, fmt::format("its header is over {} KiB", kMaxPcdHeaderBytes >> 10));
  }
  return PcdHeader{.fields = fields_of(lines, where),
                   .points = points_of(lines, where),
                   .encoding = encoding_of(lines, where),
                   .has_viewpoint = has_viewpoint(lines),
                   .bytes = start.size() - rest.size(),
                   .lines = number};
}

PcdColumns decode_pcd(const PcdHeader& header, std::string_view content,
                      const std::vector<std::size_t>& wanted, const std::string& where) {
  if (header.points > kMostPointsPerScan) {
    throw InputError(fmt::format("{}: it has {} points, over the limit of {} a scan", where,
                                 header.points, kMostPointsPerScan));
  }
  const std::string_view data = content.substr(header.bytes);
  if (header.encoding == PcdEncoding::ascii) return decode_ascii(header, data, wanted, where);
  if (header.encoding == PcdEncoding::binary) return decode_binary(header, data, wanted);
  return decode_compressed(header, data, wanted, where);
}

}  // namespace radarcal::io
