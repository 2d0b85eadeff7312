#include "read/radarscenes/sensors_json.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "read/input/file_bytes.hpp"
#include "read/input/text.hpp"

namespace radarcal::io {

bool starts_like_sensors_json(std::string_view content) {
  std::string start(content.substr(content.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  std::erase_if(start, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  return start.starts_with("{\"radar_");
}

std::vector<Mount> read_sensors_json(const std::string& path) {
  constexpr std::size_t kMaxBytes = 1 << 20;
  const auto sensors =
      nlohmann::json::parse(whole_file(path, kMaxBytes), nullptr, /*allow_exceptions=*/false);
  if (!sensors.is_object()) {
    throw InputError(path + ": it is not a JSON object; fetch RadarScenes' sensors.json again");
  }
  std::vector<Mount> mounts;
  for (const auto& sensor : sensors.items()) {
    if (!sensor.key().starts_with("radar_")) continue;
    const auto number = [&](const char* key) {
      const auto value = sensor.value().find(key);
      if (value == sensor.value().end() || !value->is_number()) {
        throw InputError(
            fmt::format("{}: '{}' needs a number for '{}'", path, printable(sensor.key()), key));
      }
      return value->get<double>();
    };
    mounts.push_back(
        {.name = sensor.key(), .x = number("x"), .y = number("y"), .yaw = number("yaw")});
  }
  if (mounts.empty()) throw InputError(path + ": it lists no radar_1, radar_2, ...");
  return mounts;
}

}  // namespace radarcal::io
