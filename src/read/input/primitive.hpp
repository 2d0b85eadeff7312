// The types that messages and point clouds are made of.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <string_view>

namespace radarcal::io {

/// The numbers are those of sensor_msgs/PointField.
enum class Primitive : std::uint8_t {
  int8 = 1,
  uint8,
  int16,
  uint16,
  int32,
  uint32,
  float32,
  float64,
  int64,
  uint64,
  boolean,
  string,
  wide_string,
};

struct PrimitiveInfo {
  std::string_view name;
  std::size_t size;  ///< of one number, or of one letter
};

inline constexpr std::array<PrimitiveInfo, 13> kPrimitives = {{
    {"int8", 1},
    {"uint8", 1},
    {"int16", 2},
    {"uint16", 2},
    {"int32", 4},
    {"uint32", 4},
    {"float32", 4},
    {"float64", 8},
    {"int64", 8},
    {"uint64", 8},
    {"bool", 1},
    {"string", 1},
    {"wstring", 4},
}};

inline std::optional<Primitive> primitive_named(std::string_view name) {
  if (name == "byte" || name == "char") return Primitive::uint8;
  for (std::size_t i = 0; i < kPrimitives.size(); ++i) {
    if (kPrimitives[i].name == name) return static_cast<Primitive>(i + 1);
  }
  return std::nullopt;
}

constexpr std::size_t size_of(Primitive type) {
  return kPrimitives[static_cast<std::size_t>(type) - 1].size;
}

constexpr bool is_number(Primitive type) { return type < Primitive::string; }

template <typename Number>
Number load(const std::uint8_t* from, bool big_endian) {
  std::array<std::uint8_t, sizeof(Number)> bytes{};
  std::memcpy(bytes.data(), from, sizeof(Number));
  if (big_endian != (std::endian::native == std::endian::big)) {
    std::reverse(bytes.begin(), bytes.end());
  }
  return std::bit_cast<Number>(bytes);
}

/// The caller has checked that the bytes are there.
template <typename Number>
Number little_endian_at(std::string_view bytes, std::size_t offset) {
  return load<Number>(reinterpret_cast<const std::uint8_t*>(bytes.data()) + offset, false);
}

inline constexpr double kNoNumber = std::numeric_limits<double>::quiet_NaN();

inline double load_number(Primitive type, const std::uint8_t* from, bool big_endian) {
  switch (type) {
    case Primitive::int8:
      return load<std::int8_t>(from, big_endian);
    case Primitive::uint8:
    case Primitive::boolean:
      return *from;
    case Primitive::int16:
      return load<std::int16_t>(from, big_endian);
    case Primitive::uint16:
      return load<std::uint16_t>(from, big_endian);
    case Primitive::int32:
      return load<std::int32_t>(from, big_endian);
    case Primitive::uint32:
      return load<std::uint32_t>(from, big_endian);
    case Primitive::float32:
      return load<float>(from, big_endian);
    case Primitive::float64:
      return load<double>(from, big_endian);
    case Primitive::int64:
      return static_cast<double>(load<std::int64_t>(from, big_endian));
    case Primitive::uint64:
      return static_cast<double>(load<std::uint64_t>(from, big_endian));
    default:
      return kNoNumber;
  }
}

}  // namespace radarcal::io
