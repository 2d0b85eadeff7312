#include "read/pcd/scan_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <sstream>

#include "read/input/file_bytes.hpp"
#include "read/input/primitive.hpp"
#include "read/input/text.hpp"
#include "read/source.hpp"

namespace radarcal::io {
namespace {

using Json = nlohmann::json;

constexpr std::size_t kMostFields = 64;

std::string layout_of(const std::string& fields) {
  const std::string name = lower_case(fields);
  if (name == "view-of-delft" || name == "vod") return "x,y,z,rcs,v_r,v_r_compensated,time";
  if (name == "tj4dradset" || name == "tj4d") return "x,y,z,v_r,_,_,_,_";
  return fields;
}

/// View-of-Delft's accumulated clouds give the points of earlier scans, which were moved into this
/// one's frame, a "time" of -1, -2 and so on.
void drop_earlier_scans(const PcdHeader& header, std::string& content) {
  const std::size_t step = header.fields.size() * sizeof(float);
  for (std::size_t field = 0; field < header.fields.size(); ++field) {
    if (header.fields[field].name != "time") continue;
    std::string current;
    for (std::size_t at = 0; at < content.size(); at += step) {
      const auto time = little_endian_at<float>(content, at + field * sizeof(float));
      if (!(time < 0 && time == std::floor(time))) current.append(content, at, step);
    }
    content = std::move(current);
  }
}

/// Converters from CSV leave numbers in quotes.
double number_in(const Json& cell) {
  if (cell.is_number()) return cell.get<double>();
  const Json unquoted =
      cell.is_string() ? Json::parse(cell.get_ref<const std::string&>(), nullptr, false) : Json();
  return unquoted.is_number() ? unquoted.get<double>() : std::nan("");
}

/// The longest list of objects. aiMotive calls it "targets".
const Json* list_in(const Json& json) {
  if (json.is_array()) return &json;
  const Json* longest = nullptr;
  for (const Json& member : json) {
    if (!member.is_array() || (!member.empty() && !member.front().is_object())) continue;
    if (longest == nullptr || member.size() > longest->size()) longest = &member;
  }
  return longest;
}

}  // namespace

bool is_scan_extension(const std::string& extension) {
  const std::string lower = lower_case(extension);
  return lower == ".pcd" || lower == ".bin" || lower == ".json";
}

ScanFile load_scan_file(const std::string& path, const InputOptions& options) {
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  if (extension == ".json") return scan_from_json(whole_file(path, kMaxJsonScanBytes), path);
  if (extension == ".bin" && !options.fields) {
    throw NothingToRead(
        path +
        ": a .bin file does not say what it holds; pass its float32 fields, as in --fields "
        "x,y,z,doppler,_ or else --fields view-of-delft or --fields tj4dradset");
  }
  std::string content = whole_file(path, kMaxPcdBytes);
  if (extension == ".bin")
    return scan_from_bin(std::move(content), options.fields.value_or(""), path);
  return {parse_pcd_header(content, path), std::move(content)};
}

ScanFile scan_from_bin(std::string content, const std::string& fields, const std::string& where) {
  PcdHeader header{.encoding = PcdEncoding::binary};
  std::istringstream names(layout_of(fields));
  for (std::string name; std::getline(names, name, ',');)
    header.fields.push_back({std::string(trimmed(name))});
  if (header.fields.size() < 3 || header.fields.size() > kMostFields) {
    throw InputError(fmt::format(
        "--fields: '{}' is not view-of-delft, tj4dradset or 3 to {} names, as in x,y,z,doppler,_",
        printable(fields), kMostFields));
  }
  const std::size_t step = header.fields.size() * sizeof(float);
  if (content.size() % step != 0) {
    throw InputError(
        fmt::format("{}: its {} bytes are no whole number of points with {} float32 fields; check "
                    "--fields, or remove the file if it was cut short",
                    where, content.size(), header.fields.size()));
  }
  drop_earlier_scans(header, content);
  header.points = content.size() / step;
  return {header, std::move(content)};
}

ScanFile scan_from_json(const std::string& content, const std::string& where) {
  Json json;
  try {
    json = Json::parse(content);
  } catch (const Json::parse_error& error) {
    if (error.byte > content.size()) return {};
    if (Json::accept(content.substr(0, content.find('\n'))))
      throw NothingToRead(where + ": it has a JSON value on each line, and no list of points");
    throw InputError(
        fmt::format("{}: byte {}: this is not JSON in UTF-8; correct the file, or remove it", where,
                    error.byte));
  } catch (const Json::out_of_range&) {
    throw InputError(where + ": a number in it is too large; correct the file, or remove it");
  }
  const Json* points = list_in(json);
  if (points == nullptr) throw NothingToRead(where + ": it has no list of points");
  PcdHeader header{.points = points->size(), .encoding = PcdEncoding::binary};
  std::string cells;
  for (const Json& point : *points) {
    if (!point.is_object())
      throw NothingToRead(where + ": its points are not objects with named numbers");
    if (&point == &points->front()) {
      for (const auto& member : point.items()) {
        if (!member.value().is_structured() && header.fields.size() < kMostFields)
          header.fields.push_back({member.key(), 'F', sizeof(double)});
      }
    }
    if (cells.size() > kMaxPcdBytes)
      throw InputError(where + ": its points are over the limit of 256 MiB");
    for (const PcdField& field : header.fields) {
      const auto cell = point.find(field.name);
      const double value = cell != point.end() ? number_in(*cell) : std::nan("");
      const auto bits = std::bit_cast<std::uint64_t>(value);
      for (int shift = 0; shift < 64; shift += 8) cells += static_cast<char>(bits >> shift);
    }
  }
  return {header, std::move(cells)};
}

bool decode_scan(const PcdHeader& header, std::string_view content, DetectionFields& fields,
                 const std::string& where, Scan& scan) {
  const std::vector<std::size_t> wanted = fields.indices();
  const PcdColumns columns = decode_pcd(header, content, wanted, where);
  const auto read = [&](std::size_t field, std::vector<double>& values) {
    values = *(columns.values.begin() + (std::ranges::find(wanted, field) - wanted.begin()));
  };
  scan = {.time = scan.time};
  fields.append(read, columns.values.front().size(), where, scan);
  // Planar radars fill z with zeros.
  if (std::ranges::all_of(scan.z, [](float height) { return height == 0; })) scan.z.clear();
  return !columns.cut_short;
}

}  // namespace radarcal::io
